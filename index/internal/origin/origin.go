// Package origin encodes which file a stored model came from, and in what
// state that file was, so that an update can tell what it need not do again.
package origin

import (
	"encoding/binary"
	"errors"
	"time"
)

// An Origin describes the file behind a model.
type Origin struct {
	// Source is the file, with slashes, relative to the index folder where it can be.
	Source string
	// IndexPath is the path that indexing gives the file. A move does not change it.
	IndexPath string
	// Stamp hashes the file's metadata and Digest its content, each with the
	// options of reading. Stamp is zero if an edit might not have changed it.
	Stamp, Digest uint64
	// Models is the number of models in the file.
	Models int
	// Exhausted is the budget that the analysis ran out of, if any.
	Exhausted Budget
}

// A Budget is what one analysis may use.
type Budget struct {
	Time   time.Duration
	Memory int64
}

// Retry reports whether the analysis might get further under a budget.
func (o *Origin) Retry(b Budget) bool {
	return o.Exhausted != Budget{} && (b.Time > o.Exhausted.Time || b.Memory > o.Exhausted.Memory)
}

// The bits of the first byte, which say what optional fields follow.
const (
	moved = 1 << iota
	exhausted
)

const fixedSize = 1 + 8 + 8

// IsMoved reports whether an encoded origin has a IndexPath that is not its model's file path.
func IsMoved(encoded []byte) bool { return len(encoded) > 0 && encoded[0]&moved != 0 }

// Encode returns the origin of a model whose path, without its part, is file.
// What the origin shares with that path is left out, so it takes about 30 bytes.
func (o *Origin) Encode(file string) []byte {
	shared := 0
	for shared < min(len(o.Source), len(o.IndexPath)) && o.Source[len(o.Source)-1-shared] == o.IndexPath[len(o.IndexPath)-1-shared] {
		shared++
	}
	prefix := o.Source[:len(o.Source)-shared]

	out := make([]byte, 1, fixedSize+2+len(prefix))
	out = binary.LittleEndian.AppendUint64(out, o.Stamp)
	out = binary.LittleEndian.AppendUint64(out, o.Digest)
	out = binary.AppendUvarint(out, uint64(o.Models))
	if o.Exhausted != (Budget{}) {
		out[0] |= exhausted
		out = binary.AppendUvarint(out, uint64(o.Exhausted.Time))
		out = binary.AppendUvarint(out, uint64(o.Exhausted.Memory))
	}
	if o.IndexPath != file {
		out[0] |= moved
		out = append(binary.AppendUvarint(out, uint64(len(o.IndexPath))), o.IndexPath...)
	}
	return append(binary.AppendUvarint(out, uint64(shared)), prefix...)
}

var errMalformed = errors.New("its origin is malformed")

// Decode is the inverse of Encode. An empty encoding, which is that of a model
// without a file, gives an origin whose Source is empty.
func Decode(encoded []byte, file string) (Origin, error) {
	o := Origin{IndexPath: file}
	if len(encoded) == 0 {
		return o, nil
	}
	if len(encoded) < fixedSize {
		return o, errMalformed
	}
	o.Stamp, o.Digest = binary.LittleEndian.Uint64(encoded[1:]), binary.LittleEndian.Uint64(encoded[9:])
	rest, broken := encoded[fixedSize:], false
	number := func() int64 {
		value, size := binary.Uvarint(rest)
		if size <= 0 || int64(value) < 0 {
			broken = true
			return 0
		}
		rest = rest[size:]
		return int64(value)
	}
	o.Models = int(number())
	if encoded[0]&exhausted != 0 {
		o.Exhausted = Budget{Time: time.Duration(number()), Memory: number()}
	}
	if IsMoved(encoded) {
		size := number()
		if size > int64(len(rest)) {
			return o, errMalformed
		}
		o.IndexPath, rest = string(rest[:size]), rest[size:]
	}
	shared := number()
	if broken || shared > int64(len(o.IndexPath)) {
		return o, errMalformed
	}
	o.Source = string(rest) + o.IndexPath[len(o.IndexPath)-int(shared):]
	return o, nil
}
