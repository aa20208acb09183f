package outfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestFailureLeavesTheFileAlone(t *testing.T) {
	path, failure := filepath.Join(t.TempDir(), "out.txt"), errors.New("no answer")
	if err := ReplaceWith(path, []byte("old")); err != nil {
		t.Fatal(err)
	}
	err := Replace(path, func(w io.Writer) error {
		io.WriteString(w, "half")
		return failure
	})
	got, _ := os.ReadFile(path)
	if files, _ := os.ReadDir(filepath.Dir(path)); err != failure || string(got) != "old" || len(files) != 1 {
		t.Errorf("got %v, and %q in one of %d files", err, got, len(files))
	}
}

func TestCSVIsMarkedUnlessASCII(t *testing.T) {
	long := strings.Repeat("0123456,789\n", 200_000) // several blocks
	for text, mark := range map[string]string{"": "", long: "", "é": byteOrderMark, long + "é": byteOrderMark} {
		path := filepath.Join(t.TempDir(), "out.csv")
		err := ReplaceCSV(path, func(w io.Writer) error {
			_, err := io.WriteString(w, text)
			return err
		})
		if got, _ := os.ReadFile(path); err != nil || string(got) != mark+text {
			t.Errorf("%d bytes become %d, starting %.8q: %v", len(text), len(got), got, err)
		}
	}
}
