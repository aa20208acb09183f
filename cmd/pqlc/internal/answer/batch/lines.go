package batch

import (
	"bufio"
	"bytes"
	"io"
	"iter"
	"strings"

	"golang.org/x/text/encoding/unicode"

	"github.com/pqlc/pqlc/grammar"
)

const readSize = 128 << 10

// waitingLines yields the whole lines that each read completes, and never waits
// for input while it holds one. A line too long to be a query is cut to a
// length that is still too long, so that memory stays bounded.
func waitingLines(in io.Reader) iter.Seq2[[]string, error] {
	return func(yield func([]string, error) bool) {
		in, buffer := asUTF8(in), make([]byte, readSize)
		var partial []byte
		for {
			n, err := in.Read(buffer)
			data := buffer[:n]
			if end := bytes.LastIndexByte(data, '\n'); end >= 0 {
				if !yield(strings.Split(string(partial)+string(data[:end]), "\n"), nil) {
					return
				}
				partial, data = partial[:0], data[end+1:]
			}
			if len(partial) <= grammar.MaxLength {
				partial = append(partial, data...)
			}
			switch {
			case err == nil:
				continue
			case err != io.EOF:
				yield(nil, err)
			case len(partial) > 0:
				yield([]string{string(partial)}, nil)
			}
			return
		}
	}
}

// asUTF8 decodes UTF-16, whose byte-order marks start with bytes that UTF-8 never has.
func asUTF8(in io.Reader) io.Reader {
	buffered := bufio.NewReaderSize(in, readSize)
	if first, err := buffered.Peek(1); err == nil && first[0] >= 0xFE {
		return unicode.UTF16(unicode.LittleEndian, unicode.ExpectBOM).NewDecoder().Reader(buffered)
	}
	return buffered
}
