package flac

import "errors"

const maxOrder = 32

// readSubframe reads len(dst) samples of the given depth. Without predict it
// only gets past them, and leaves dst undefined.
func readSubframe(r *bitReader, dst []int64, depth uint, predict bool) error {
	kind := r.read(7)
	var wasted uint // low bits that are zero in every sample
	if r.read(1) == 1 {
		if wasted = uint(r.unary()) + 1; wasted >= depth {
			return errors.New("it wastes more bits than its samples have")
		}
	}
	depth -= wasted

	var err error
	switch {
	case kind == 0:
		constant := r.signed(depth)
		for i := range dst {
			dst[i] = constant
		}
	case kind == 1:
		r.signeds(dst, depth)
	case kind >= 8 && kind <= 12:
		err = readPredicted(r, dst, depth, int(kind-8), false, predict)
	case kind >= 32 && kind < 64:
		err = readPredicted(r, dst, depth, int(kind-31), true, predict)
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

// readPredicted reads samples that are stored as the errors of a linear
// predictor, which is either given or the polynomial one of its order.
func readPredicted(r *bitReader, dst []int64, depth uint, order int, given, predict bool) error {
	if order > len(dst) {
		return errors.New("its predictor is longer than its block")
	}
	r.signeds(dst[:order], depth)

	var weights [maxOrder]int64 // of the samples before, the latest first
	var shift int64
	if given {
		precision := uint(r.read(4)) + 1
		if shift = r.signed(5); precision == 16 || shift < 0 {
			return errReserved
		}
		r.signeds(weights[:order], precision)
	} else {
		copy(weights[:], [][]int64{{}, {1}, {2, -1}, {3, -3, 1}, {4, -6, 4, -1}}[order])
	}
	if err := readResidual(r, dst, order); err != nil {
		return err
	}
	if predict && order > 0 {
		restore(dst, &weights, order, uint(shift))
	}
	return nil
}

// readResidual fills dst after its first order samples. The block is cut into
// equal partitions, each with its own Rice parameter.
func readResidual(r *bitReader, dst []int64, order int) error {
	method, partitions := uint(r.read(2)), 1<<r.read(4)
	size := len(dst) / partitions
	if method > 1 {
		return errReserved
	}
	if len(dst)%partitions != 0 || size < order {
		return errors.New("its partitions do not fit its block")
	}
	escape := uint64(16<<method - 1)
	for from, to := order, size; to <= len(dst) && !r.overrun(); from, to = to, to+size {
		if parameter := r.read(4 + method); parameter == escape {
			r.signeds(dst[from:to], uint(r.read(5)))
		} else {
			r.rice(dst[from:to], uint(parameter))
		}
	}
	return nil
}

// restore adds to each error the prediction from the order samples before it.
// The weights beyond order are zero.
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
	// The latest sample, which the next one waits for, comes last and from a register.
	for latest := samples[i-1]; i < len(samples); i++ {
		s := (*[usual]int64)(samples[i-usual:])
		sum := w[11]*s[0] + w[10]*s[1] + w[9]*s[2] + w[8]*s[3] + w[7]*s[4] + w[6]*s[5] +
			w[5]*s[6] + w[4]*s[7] + w[3]*s[8] + w[2]*s[9] + w[1]*s[10]
		latest = samples[i] + (sum+w[0]*latest)>>(shift&63)
		samples[i] = latest
	}
}
