package flac

import "errors"

// maxOrder is the greatest number of earlier samples that a predictor may use.
const maxOrder = 32

// These are the kinds of subframe. A predictor has one kind for each order.
const (
	constantKind = 0
	verbatimKind = 1
	fixedKind    = 8  // a fixed predictor of order 0, followed by the orders up to 4
	linearKind   = 32 // a stored predictor of order 1, followed by the orders up to maxOrder
)

// fixedWeights has the weights of the fixed predictor of each order, which extends a
// polynomial through the latest samples.
var fixedWeights = [...][]int64{{}, {1}, {2, -1}, {3, -3, 1}, {4, -6, 4, -1}}

// readSubframe reads len(dst) samples of depth bits. If predict is false, it only
// moves r past the subframe, and leaves the content of dst undefined.
func readSubframe(r *bitReader, dst []int64, depth uint, predict bool) error {
	kind := int(r.read(7))
	var wasted uint // low bits that are zero in every sample
	if r.read(1) == 1 {
		wasted = uint(r.unary()) + 1
		if wasted >= depth {
			return errors.New("it wastes more bits than its samples have")
		}
	}
	depth -= wasted

	var err error
	switch {
	case kind == constantKind:
		constant := r.signed(depth)
		for i := range dst {
			dst[i] = constant
		}
	case kind == verbatimKind:
		r.fillSigned(dst, depth)
	case kind >= fixedKind && kind < fixedKind+len(fixedWeights):
		err = readPredicted(r, dst, depth, kind-fixedKind, false, predict)
	case kind >= linearKind && kind < linearKind+maxOrder:
		err = readPredicted(r, dst, depth, kind-linearKind+1, true, predict)
	default:
		err = errReserved
	}
	if wasted > 0 {
		for i := range dst {
			dst[i] <<= wasted
		}
	}
	return err
}

// readPredicted reads samples that are stored as the errors of a linear predictor. If
// hasWeights is true, the subframe stores the predictor's weights. Otherwise the
// predictor is the fixed predictor of the given order.
func readPredicted(r *bitReader, dst []int64, depth uint, order int, hasWeights, predict bool) error {
	if order > len(dst) {
		return errors.New("its predictor is longer than its block")
	}
	r.fillSigned(dst[:order], depth)

	var weights [maxOrder]int64 // weights[0] applies to the latest sample
	var shift int64
	if hasWeights {
		const reservedPrecision = 16
		precision := uint(r.read(4)) + 1
		shift = r.signed(5)
		if precision == reservedPrecision || shift < 0 {
			return errReserved
		}
		r.fillSigned(weights[:order], precision)
	} else {
		copy(weights[:], fixedWeights[order])
	}
	if err := readResidual(r, dst, order); err != nil {
		return err
	}
	if predict && order > 0 {
		restore(dst, &weights, order, uint(shift))
	}
	return nil
}

// readResidual reads the prediction errors into dst[order:]. The block is divided into
// partitions of equal size, each with its own Rice parameter.
func readResidual(r *bitReader, dst []int64, order int) error {
	method := uint(r.read(2))
	partitions := 1 << r.read(4)
	size := len(dst) / partitions
	if method > 1 {
		return errReserved
	}
	if len(dst)%partitions != 0 || size < order {
		return errors.New("its partitions do not fit its block")
	}
	parameterBits := 4 + method
	escape := uint64(1<<parameterBits - 1) // This parameter means that the errors have a fixed width.
	from := order
	for to := size; to <= len(dst) && !r.overrun(); to += size {
		if parameter := r.read(parameterBits); parameter == escape {
			width := uint(r.read(5))
			r.fillSigned(dst[from:to], width)
		} else {
			r.rice(dst[from:to], uint(parameter))
		}
		from = to
	}
	return nil
}

// restore turns prediction errors into samples, by adding to each error the prediction
// from the order samples before it. The weights from w[order] on must be zero.
func restore(samples []int64, w *[maxOrder]int64, order int, shift uint) {
	const usual = 12 // the highest order that encoders use unless told otherwise
	i := order
	for ; i < len(samples) && (i < usual || order > usual); i++ {
		var sum int64
		for j, weight := range w[:order] {
			sum += weight * samples[i-1-j]
		}
		samples[i] += sum >> shift
	}
	// This loop is unrolled for speed, and serves all orders up to the usual one. Each
	// sample depends on the latest sample, so that stays in a register and is added last.
	for latest := samples[i-1]; i < len(samples); i++ {
		s := (*[usual]int64)(samples[i-usual:])
		sum := w[11]*s[0] + w[10]*s[1] + w[9]*s[2] + w[8]*s[3] + w[7]*s[4] + w[6]*s[5] +
			w[5]*s[6] + w[4]*s[7] + w[3]*s[8] + w[2]*s[9] + w[1]*s[10]
		latest = samples[i] + (sum+w[0]*latest)>>(shift&63)
		samples[i] = latest
	}
}
