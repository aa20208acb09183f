package xmltree

import (
	"bytes"
	"fmt"
	"strings"
	"sync"
	"unsafe"

	"github.com/pqlc/pqlc/nets/modelfile/internal/charset"
)

// Parse reads a whole file. The caller must not change data while the tree or
// any of its strings is in use. A document is for one goroutine.
func Parse(data []byte) (*Document, error) {
	if len(data) > MaxSize {
		return nil, fmt.Errorf("the file is larger than the limit of %d MiB", MaxSize>>20)
	}
	d, err := newDocument(data)
	if err != nil {
		return nil, err
	}
	if err := d.parser.parse(); err != nil {
		d.Release()
		return nil, err
	}
	return d, nil
}

// RootName returns the local name of the root element, given the start of a
// file. If the start has no root, the second result says whether one may yet follow.
func RootName(head []byte) (name string, more bool) {
	d, err := newDocument(head)
	if err != nil {
		// The name is in ASCII, whatever the unknown encoding is.
		d = open(head)
	}
	defer d.Release()
	p := d.parser
	if p.prolog() != nil {
		return "", p.exhausted
	}
	p.pos++
	_, name = p.name()
	if p.pos == len(p.src) {
		return "", true
	}
	return strings.Clone(name), false
}

var parsers = sync.Pool{New: func() any { return &parser{prefixes: map[string]string{}} }}

// maxPooledItems keeps the memory of an exceptional file from being held for ever.
const maxPooledItems = 1 << 18

// Release lets a later [Parse] reuse the memory of the elements, which must
// not be used afterwards. Their strings stay valid. Calling it is optional.
func (d *Document) Release() {
	p := d.parser
	if p == nil {
		return
	}
	d.Root, d.parser = nil, nil
	if p.items <= maxPooledItems {
		p.reset()
		parsers.Put(p)
	}
}

func newDocument(data []byte) (*Document, error) {
	text, warning, err := charset.Decode(data, declaredEncoding(data))
	if err != nil {
		return nil, err
	}
	d := open(unixLineEnds(text))
	if warning != "" {
		d.Warnings = append(d.Warnings, warning)
	}
	return d, nil
}

func open(text []byte) *Document {
	p := parsers.Get().(*parser)
	p.src = unsafe.String(unsafe.SliceData(text), len(text))
	p.document = &Document{source: p.src, parser: p}
	p.nextAmpersand = -1
	return p.document
}

// unixLineEnds copies the text only if it must: many files are one long line
// that ends in CRLF.
func unixLineEnds(text []byte) []byte {
	text = bytes.TrimRight(text, "\r\n")
	if bytes.IndexByte(text, '\r') < 0 {
		return text
	}
	out := make([]byte, 0, len(text))
	for {
		line, rest, found := bytes.Cut(text, []byte("\r"))
		out = append(out, line...)
		if !found {
			return out
		}
		text = rest
		if len(rest) == 0 || rest[0] != '\n' {
			out = append(out, '\n')
		}
	}
}

// declaredEncoding finds the declaration after any comments. That of a UTF-16
// file is not found, and not needed.
func declaredEncoding(data []byte) string {
	s := trimSpace(unsafe.String(unsafe.SliceData(data), len(data)))
	for strings.HasPrefix(s, "<!--") {
		_, s, _ = strings.Cut(s, "-->")
		s = trimSpace(s)
	}
	if !strings.HasPrefix(s, "<?xml") {
		return ""
	}
	s, _, _ = strings.Cut(s, ">")
	_, s, _ = strings.Cut(s, "encoding")
	s = strings.TrimLeft(s, " \t\r\n=\"'")
	return s[:max(0, strings.IndexAny(s, "\"' ?"))]
}

// A slab hands out slices from blocks that it keeps for the next document.
type slab[T any] struct {
	blocks [][]T
	// The next slice is cut from blocks[block][used:].
	block, used int
}

const slabBlock = 512

func (s *slab[T]) take(n int) []T {
	if n > slabBlock {
		return make([]T, n)
	}
	if s.used+n > slabBlock {
		s.block, s.used = s.block+1, 0
	}
	if s.block == len(s.blocks) {
		s.blocks = append(s.blocks, make([]T, slabBlock))
	}
	s.used += n
	return s.blocks[s.block][s.used-n : s.used : s.used]
}

func (s *slab[T]) clone(items []T) []T {
	out := s.take(len(items))
	copy(out, items)
	return out
}

// reset zeroes what was handed out, so that a pooled slab does not keep a file in memory.
func (s *slab[T]) reset() {
	for _, block := range s.blocks[:s.block] {
		clear(block)
	}
	if s.used > 0 {
		clear(s.blocks[s.block][:s.used])
	}
	s.block, s.used = 0, 0
}
