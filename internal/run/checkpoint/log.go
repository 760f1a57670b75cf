// Package checkpoint keeps the finished work of a run on disk, from where the
// run writes its tables, or a later run carries on.
//
// A [Log] is one file that only grows. After a line with the format's version
// come entries, each behind its size and checksum. An entry refers only to
// earlier ones, so whatever a kill or a full disk leaves is good up to the
// first entry that is not whole. The file is named after that version and
// the run's settings, and entries are keyed by the state of their input, so
// work is never taken up under other settings or for a changed file.
package checkpoint

import (
	"bufio"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"sync"
	"time"

	"github.com/banana-tda/banana/stats"
)

// header opens a log. Entries are stored without names, so it ends with a digest
// of their fields and of the tables' columns, and changes when those do.
var header = func() string {
	layout := sha256.New()
	describe(layout, reflect.TypeFor[Entry]())
	for _, t := range stats.Tables() {
		for _, column := range t.Columns() {
			fmt.Fprintln(layout, t.Name, column.Name, column.Type)
		}
	}
	return fmt.Sprintf("banana checkpoint 2 %x\n", layout.Sum(nil)[:8])
}()

// frameSize is that of the size and the checksum before an entry.
const frameSize = 8

// These bound the work that a kill and a power failure can take. Entries that come in
// quick succession are written together, and are read back so.
const (
	writeInterval = 5 * time.Millisecond
	syncInterval  = 5 * time.Second
	pieceSize     = 32 << 10
)

// A Ref is the place of an entry in its log. The zero Ref is no place.
type Ref struct{ Offset, Size int64 }

// A Log is a checkpoint file. It is safe for concurrent use.
type Log struct {
	Earlier Earlier

	file    *os.File
	buffers sync.Pool

	mu              sync.Mutex
	end             int64  // of the last entry
	waiting         []byte // the entries before that which are yet to be written
	written, synced time.Time

	piece   []byte // of the file, as last read
	pieceAt int64
}

// Open opens or starts, in dir, the log of the runs with the given settings.
func Open(dir string, settings []byte) (*Log, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	digest := sha256.Sum256(append([]byte(header), settings...))
	file, err := os.OpenFile(filepath.Join(dir, fmt.Sprintf("%x.log", digest[:12])), os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, err
	}
	logs, _ := os.ReadDir(dir) // only for a remark
	l := &Log{file: file, synced: time.Now(), Earlier: Earlier{
		Records: map[Key]Ref{}, Series: map[Key]map[Member]Ref{}, Notes: map[Key][]Note{}, rows: map[Key]map[place]Piece{},
		Others: max(0, len(logs)-1),
	}}
	if err := l.recover(); err != nil {
		l.Close()
		return nil, err
	}
	return l, nil
}

// recover reads the entries that are whole, and cuts off what follows them.
func (l *Log) recover() error {
	info, err := l.file.Stat()
	if err != nil {
		return err
	}
	in := bufio.NewReaderSize(l.file, 1<<16)
	l.end = int64(len(header))
	if first, _ := in.Peek(len(header)); string(first) != header {
		if err := l.file.Truncate(0); err != nil {
			return err
		}
		_, err := l.file.WriteAt([]byte(header), 0)
		return err
	}
	for _, err = in.Discard(len(header)); err == nil; {
		frame, _ := in.Peek(frameSize)
		if len(frame) < frameSize {
			break
		}
		at := Ref{l.end, frameSize + int64(binary.LittleEndian.Uint32(frame))}
		if at.Offset+at.Size > info.Size() {
			break
		}
		data := make([]byte, at.Size)
		if _, err := io.ReadFull(in, data); err != nil {
			return err
		}
		entry, damage := parse(data)
		if damage != nil {
			break
		}
		l.Earlier.add(entry, at)
		l.end += at.Size
	}
	return l.file.Truncate(l.end)
}

func parse(data []byte) (*Entry, error) {
	d := decoder{data: data[frameSize:]}
	if crc32.ChecksumIEEE(d.data) != binary.LittleEndian.Uint32(data[4:]) {
		return nil, errDamaged
	}
	entry := new(Entry)
	d.decode(reflect.ValueOf(entry).Elem())
	if len(d.data) > 0 {
		return nil, errDamaged
	}
	return entry, d.err
}

// Put appends an entry.
func (l *Log) Put(entry Entry) (Ref, error) {
	buffer, _ := l.buffers.Get().(*[]byte)
	if buffer == nil {
		buffer = new(make([]byte, frameSize, 1024))
	}
	defer l.buffers.Put(buffer)
	data := encode((*buffer)[:frameSize], reflect.ValueOf(&entry).Elem())
	binary.LittleEndian.PutUint32(data, uint32(len(data)-frameSize))
	binary.LittleEndian.PutUint32(data[4:], crc32.ChecksumIEEE(data[frameSize:]))
	*buffer = data

	at, syncDue, err := l.append(data)
	if err == nil && syncDue {
		err = l.file.Sync()
	}
	return at, err
}

func (l *Log) append(data []byte) (at Ref, syncDue bool, err error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	at = Ref{l.end, int64(len(data))}
	l.end += at.Size
	l.waiting = append(l.waiting, data...)
	if len(l.waiting) < pieceSize && time.Since(l.written) < writeInterval {
		return at, false, nil
	}
	if syncDue = time.Since(l.synced) > syncInterval; syncDue {
		l.synced = time.Now()
	}
	return at, syncDue, l.write()
}

// write leaves the entries waiting if it fails.
func (l *Log) write() error {
	if _, err := l.file.WriteAt(l.waiting, l.end-int64(len(l.waiting))); err != nil {
		return err
	}
	l.waiting, l.written = l.waiting[:0], time.Now()
	return nil
}

// Get returns the entry at a place that [Log.Put] or [Earlier] gave.
func (l *Log) Get(at Ref) (*Entry, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if at.Offset < l.pieceAt || at.Offset+at.Size > l.pieceAt+int64(len(l.piece)) {
		if err := l.write(); err != nil {
			return nil, err
		}
		// Reading ahead pays only where the entries are asked for in about their order.
		size := at.Size
		if distance := at.Offset - l.pieceAt; -pieceSize < distance && distance < 2*pieceSize {
			size = max(size, min(pieceSize, l.end-at.Offset))
		}
		l.piece, l.pieceAt = make([]byte, size), at.Offset
		if _, err := l.file.ReadAt(l.piece, at.Offset); err != nil {
			l.piece = nil
			return nil, fmt.Errorf("%s: %w", l.file.Name(), err)
		}
	}
	entry, err := parse(l.piece[at.Offset-l.pieceAt:][:at.Size])
	if err != nil {
		return nil, fmt.Errorf("%s: %w", l.file.Name(), err)
	}
	return entry, nil
}

// Abandon forgets every entry, so that Close removes the log.
func (l *Log) Abandon() { l.end, l.waiting = 0, nil }

// Close closes the log, and removes it if it holds nothing. Entries that cannot be
// written are only done again, so there is no error to tell.
func (l *Log) Close() {
	l.mu.Lock()
	defer l.mu.Unlock()
	_ = l.write()
	l.file.Close()
	if l.end-int64(len(l.waiting)) <= int64(len(header)) {
		os.Remove(l.file.Name())
	}
}
