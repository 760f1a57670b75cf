// Package checkpoint keeps the finished work of a run on disk. The run writes its
// tables from there, and a later run can resume from there.
//
// A [Log] is one file that only grows. It starts with a line that gives the format's
// version. Entries follow, each preceded by its size and checksum. An entry refers
// only to earlier entries, so after a kill or a full disk the log is valid up to the
// first incomplete entry. The file is named after the version and the run's settings,
// and entries are keyed by the state of their input. Work is therefore never resumed
// under other settings or for a changed file.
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

// header is the first line of a log. Entries are stored without names, so the line
// ends with a digest of their fields and of the tables' columns.
var header = func() string {
	layout := sha256.New()
	describe(layout, reflect.TypeFor[Entry]())
	for _, t := range stats.Tables() {
		for _, column := range t.Columns() {
			fmt.Fprintln(layout, t.Name, column.Name, column.Type)
		}
	}
	return fmt.Sprintf("banana checkpoint 3 %x\n", layout.Sum(nil)[:8])
}()

// Each entry is preceded by a frame of two uint32 numbers: its size and its checksum.
const (
	checksumOffset = 4
	frameSize      = 8
)

const (
	// An entry is written at once unless the last write was within writeInterval, so that
	// entries in quick succession are written together. A kill loses only those entries.
	writeInterval = 5 * time.Millisecond

	// syncInterval bounds the work that a power failure can lose.
	syncInterval = 5 * time.Second

	// chunkSize is the number of bytes that are worth one write or one read.
	chunkSize = 32 << 10

	// maxPrefetch holds the entries of about 20,000 series.
	maxPrefetch = 16 << 20

	// entryCapacity is the first size of an entry's buffer, which grows as needed.
	entryCapacity = 1024
)

// A Ref is the position of an entry in its log. The zero Ref refers to no entry.
type Ref struct{ Offset, Size int64 }

// A Log is a checkpoint file. It is safe for concurrent use.
type Log struct {
	Earlier Earlier

	file    *os.File
	buffers sync.Pool

	mu              sync.Mutex
	end             int64     // the offset after the last entry
	pending         []byte    // the last entries, which are not yet written
	written, synced time.Time // the times of the last write and the last sync

	chunk       []byte // the part of the file that was read last
	chunkOffset int64
}

// Open opens the log in dir for runs with the given settings, and creates it if
// needed.
func Open(dir string, settings []byte) (*Log, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	digest := sha256.Sum256(append([]byte(header), settings...))
	file, err := os.OpenFile(filepath.Join(dir, fmt.Sprintf("%x.log", digest[:12])), os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, err
	}
	logs, _ := os.ReadDir(dir) // The count of other logs is used only for a note.
	earlier := Earlier{
		Records: map[Key]Ref{},
		Series:  map[Key]map[Member]Ref{},
		Notes:   map[Key][]Note{},
		rows:    map[Key]map[rowsKey]Piece{},
		Others:  max(0, len(logs)-1),
	}
	l := &Log{Earlier: earlier, file: file, synced: time.Now()}
	if err := l.recover(); err != nil {
		l.Close()
		return nil, err
	}
	return l, nil
}

// recover reads the valid entries at the start of the file, and cuts off the rest. It
// empties a file that has another header.
func (l *Log) recover() error {
	info, err := l.file.Stat()
	if err != nil {
		return err
	}
	in := bufio.NewReaderSize(l.file, 2*chunkSize)
	l.end = int64(len(header))
	if first, _ := in.Peek(len(header)); string(first) != header {
		if err := l.file.Truncate(0); err != nil {
			return err
		}
		_, err := l.file.WriteAt([]byte(header), 0)
		return err
	}
	if _, err := in.Discard(len(header)); err != nil {
		return err
	}
	for {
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

// parse checks and decodes an entry, given its bytes with the frame.
func parse(data []byte) (*Entry, error) {
	if crc32.ChecksumIEEE(data[frameSize:]) != binary.LittleEndian.Uint32(data[checksumOffset:]) {
		return nil, errDamaged
	}
	return decodeEntry(data[frameSize:])
}

// Put appends an entry, and returns its position.
func (l *Log) Put(entry Entry) (Ref, error) {
	buffer, _ := l.buffers.Get().(*[]byte)
	if buffer == nil {
		buffer = new(make([]byte, frameSize, entryCapacity))
	}
	defer l.buffers.Put(buffer)
	data := appendEntry((*buffer)[:frameSize], &entry)
	binary.LittleEndian.PutUint32(data, uint32(len(data)-frameSize))
	binary.LittleEndian.PutUint32(data[checksumOffset:], crc32.ChecksumIEEE(data[frameSize:]))
	*buffer = data

	at, syncDue, err := l.append(data)
	if err == nil && syncDue {
		err = l.file.Sync()
	}
	return at, err
}

// append adds an encoded entry to the pending entries, and writes them if that is
// due. It reports whether the caller should sync the file, which is done without the
// mutex.
func (l *Log) append(data []byte) (at Ref, syncDue bool, err error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	at = Ref{l.end, int64(len(data))}
	l.end += at.Size
	l.pending = append(l.pending, data...)
	if len(l.pending) < chunkSize && time.Since(l.written) < writeInterval {
		return at, false, nil
	}
	syncDue = time.Since(l.synced) > syncInterval
	if syncDue {
		l.synced = time.Now()
	}
	return at, syncDue, l.flush()
}

// flush writes the pending entries. If it fails, they stay pending.
func (l *Log) flush() error {
	if _, err := l.file.WriteAt(l.pending, l.end-int64(len(l.pending))); err != nil {
		return err
	}
	l.pending = l.pending[:0]
	l.written = time.Now()
	return nil
}

// Get returns the entry at a position that came from [Log.Put] or from [Earlier].
func (l *Log) Get(at Ref) (*Entry, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if !l.hasChunkWith(at) {
		if err := l.readChunk(at); err != nil {
			return nil, err
		}
	}
	start := at.Offset - l.chunkOffset
	entry, err := parse(l.chunk[start : start+at.Size])
	if err != nil {
		return nil, fmt.Errorf("%s: %w", l.file.Name(), err)
	}
	return entry, nil
}

// Prefetch reads the part of the log from the first entry to the last at once, if it is
// small enough. The entries in it can then be requested in any order at no further cost.
func (l *Log) Prefetch(first, last Ref) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	part := Ref{first.Offset, last.Offset + last.Size - first.Offset}
	if part.Size > maxPrefetch || l.hasChunkWith(part) {
		return nil
	}
	return l.readChunk(part)
}

func (l *Log) hasChunkWith(at Ref) bool {
	return l.chunkOffset <= at.Offset && at.Offset+at.Size <= l.chunkOffset+int64(len(l.chunk))
}

// readChunk reads a part of the file that starts with the given entry.
func (l *Log) readChunk(at Ref) error {
	if err := l.flush(); err != nil {
		return err
	}
	// Reading ahead pays only if the entries are requested in roughly their order.
	size := at.Size
	distance := at.Offset - l.chunkOffset
	if -chunkSize < distance && distance < 2*chunkSize {
		size = max(size, min(chunkSize, l.end-at.Offset))
	}
	l.chunk = make([]byte, size) // Entries that Get has returned still share the old chunk.
	l.chunkOffset = at.Offset
	if _, err := l.file.ReadAt(l.chunk, at.Offset); err != nil {
		l.chunk = nil
		return fmt.Errorf("%s: %w", l.file.Name(), err)
	}
	return nil
}

// Abandon forgets every entry, so that Close removes the log.
func (l *Log) Abandon() { l.end, l.pending = 0, nil }

// Close closes the log, and removes it if it has no entries. It returns no error,
// because a later run simply repeats the work of entries that could not be written.
func (l *Log) Close() {
	l.mu.Lock()
	defer l.mu.Unlock()
	_ = l.flush()
	l.file.Close()
	if l.end-int64(len(l.pending)) <= int64(len(header)) {
		os.Remove(l.file.Name())
	}
}
