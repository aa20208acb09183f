package outfile

import (
	"bufio"
	"io"
	"os"
	"unicode/utf8"
)

const byteOrderMark = "\uFEFF"

// ReplaceCSV is [Replace] for a CSV file in UTF-8. Unless all of it is ASCII, it
// gets a byte-order mark, without which Excel reads it in a legacy code page.
func ReplaceCSV(path string, write func(io.Writer) error) error {
	return Replace(path, func(w io.Writer) error {
		if err := write(w); err != nil {
			return err
		}
		draft := w.(*os.File)
		if info, err := draft.Stat(); err != nil || !info.Mode().IsRegular() {
			return err
		}
		return markUnlessASCII(draft)
	})
}

func markUnlessASCII(file *os.File) error {
	size, err := file.Seek(0, io.SeekEnd)
	if err != nil {
		return err
	}
	for text := bufio.NewReader(io.NewSectionReader(file, 0, size)); ; {
		switch c, err := text.ReadByte(); {
		case err == io.EOF:
			return nil
		case err != nil:
			return err
		case c >= utf8.RuneSelf:
			return prepend(file, size, byteOrderMark)
		}
	}
}

// prepend moves the contents up block by block, the last one first.
func prepend(file *os.File, size int64, prefix string) error {
	block := make([]byte, min(size, 1<<20))
	for end := size; end > 0; {
		start := max(end-int64(len(block)), 0)
		if _, err := file.ReadAt(block[:end-start], start); err != nil {
			return err
		}
		if _, err := file.WriteAt(block[:end-start], start+int64(len(prefix))); err != nil {
			return err
		}
		end = start
	}
	_, err := file.WriteAt([]byte(prefix), 0)
	return err
}
