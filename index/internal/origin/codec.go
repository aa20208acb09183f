package origin

import (
	"encoding/binary"
	"errors"
	"time"
)

// The bits of the first byte. All but joinable say that optional fields follow.
const (
	moved = 1 << iota
	exhausted
	hasSettings
	hasLinks
	hasAttributes
	joinable
)

const fixedSize = 1 + 8 + 8

// IsMoved reports whether an encoded origin has an IndexPath that is not its model's file path.
func IsMoved(encoded []byte) bool { return len(encoded) > 0 && encoded[0]&moved != 0 }

// Encode returns the origin of a model whose path, without its part, is file.
// What the origin shares with that path is left out, so it takes about 30 bytes.
func (o *Origin) Encode(file string) []byte {
	shared := 0
	for shared < min(len(o.Source), len(o.IndexPath)) && o.Source[len(o.Source)-1-shared] == o.IndexPath[len(o.IndexPath)-1-shared] {
		shared++
	}
	prefix := o.Source[:len(o.Source)-shared]

	e := make(encoder, 1, fixedSize+8+len(prefix))
	e.hash(o.Stamp)
	e.hash(o.Digest)
	e.number(int64(o.Models))
	if e.flag(exhausted, o.Exhausted != Budget{}) {
		e.number(int64(o.Exhausted.Time))
		e.number(o.Exhausted.Memory)
	}
	if e.flag(moved, o.IndexPath != file) {
		e.text(o.IndexPath)
	}
	if e.flag(hasSettings, o.Settings != Settings{Revision: FirstRevision}) {
		e.number(int64(o.Settings.Revision))
		e.number(int64(o.Settings.Reading))
		e.text(o.Settings.Silent)
	}
	if l := &o.Links; e.flag(hasLinks, len(l.Defines)+len(l.Needs)+len(l.Calls) > 0) {
		for _, keys := range [...][]uint64{l.Defines, l.Needs, l.Calls} {
			e.number(int64(len(keys)))
			for _, key := range keys {
				e.hash(key)
			}
		}
		if len(l.Needs) > 0 {
			e.hash(l.Digest)
		}
	}
	e.flag(joinable, o.Links.Joinable)
	if e.flag(hasAttributes, len(o.Attributes) > 0) {
		e.number(int64(len(o.Attributes) / 2))
		for _, text := range o.Attributes {
			e.text(text)
		}
	}
	e.number(int64(shared))
	return append(e, prefix...)
}

type encoder []byte

func (e *encoder) number(n int64)   { *e = binary.AppendUvarint(*e, uint64(n)) }
func (e *encoder) hash(hash uint64) { *e = binary.LittleEndian.AppendUint64(*e, hash) }

func (e *encoder) text(text string) {
	e.number(int64(len(text)))
	*e = append(*e, text...)
}

func (e *encoder) flag(bit byte, set bool) bool {
	if set {
		(*e)[0] |= bit
	}
	return set
}

var errMalformed = errors.New("its origin is malformed")

// Decode is the inverse of Encode. An empty encoding is that of a model without a file.
func Decode(encoded []byte, file string) (Origin, error) {
	o := Origin{IndexPath: file}
	if len(encoded) == 0 {
		return o, nil
	}
	flags, d := encoded[0], decoder{rest: encoded[1:]}
	o.Stamp, o.Digest, o.Models = d.hash(), d.hash(), int(d.number())
	if flags&exhausted != 0 {
		o.Exhausted = Budget{Time: time.Duration(d.number()), Memory: d.number()}
	}
	if flags&moved != 0 {
		o.IndexPath = d.text()
	}
	o.Settings.Revision = FirstRevision
	if flags&hasSettings != 0 {
		o.Settings = Settings{int(d.number()), uint8(d.number()), d.text()}
	}
	if l := &o.Links; flags&hasLinks != 0 {
		l.Defines, l.Needs, l.Calls = d.hashes(), d.hashes(), d.hashes()
		if len(l.Needs) > 0 {
			l.Digest = d.hash()
		}
	}
	o.Links.Joinable = flags&joinable != 0
	if flags&hasAttributes != 0 {
		for n := d.number(); n > 0 && !d.broken; n-- {
			o.Attributes = append(o.Attributes, d.text(), d.text())
		}
	}
	shared := d.number()
	if d.broken || shared > int64(len(o.IndexPath)) {
		return o, errMalformed
	}
	o.Source = string(d.rest) + o.IndexPath[len(o.IndexPath)-int(shared):]
	return o, nil
}

// A decoder gives zeros, and sets broken, once the bytes run out.
type decoder struct {
	rest   []byte
	broken bool
}

func (d *decoder) take(size int64) (taken []byte) {
	if d.broken = d.broken || size > int64(len(d.rest)); !d.broken {
		taken, d.rest = d.rest[:size], d.rest[size:]
	}
	return taken
}

func (d *decoder) number() int64 {
	value, size := binary.Uvarint(d.rest)
	if d.broken = d.broken || size <= 0 || int64(value) < 0; d.broken {
		return 0
	}
	d.rest = d.rest[size:]
	return int64(value)
}

func (d *decoder) text() string { return string(d.take(d.number())) }

func (d *decoder) hash() uint64 {
	if bytes := d.take(8); !d.broken {
		return binary.LittleEndian.Uint64(bytes)
	}
	return 0
}

func (d *decoder) hashes() (hashes []uint64) {
	for n := d.number(); n > 0 && !d.broken; n-- {
		hashes = append(hashes, d.hash())
	}
	return hashes
}
