package scan

import (
	"errors"
	"os"
	"path/filepath"
	"testing"
	"time"
)

func TestStampIsTrustedOnlyAfterATickOfItsClock(t *testing.T) {
	second := time.Unix(1_700_000_000, 0)
	fraction := second.Add(123 * time.Millisecond)
	for _, c := range []struct {
		changed time.Time
		age     time.Duration
		want    bool
	}{
		{fraction, 10 * time.Millisecond, false},
		{fraction, 30 * time.Millisecond, true},
		{fraction, -time.Hour, false},
		{second, 1900 * time.Millisecond, false},
		{second, 3 * time.Second, true},
	} {
		file := File{metadata: metadata{changed: c.changed.UnixNano()}}
		if got := file.Stable(c.changed.Add(c.age)); got != c.want {
			t.Errorf("%v after %v: stable is %v", c.age, c.changed, got)
		}
	}
}

func TestReadDoesNotTrustTheSize(t *testing.T) {
	const limit = 3 * headSize
	file := File{Folder: &Folder{Path: t.TempDir()}, Name: "grown"}
	for _, size := range []int{0, headSize - 1, headSize, headSize + 1, limit, limit + 1} {
		if err := os.WriteFile(filepath.Join(file.Folder.Path, file.Name), make([]byte, size), 0o666); err != nil {
			t.Fatal(err)
		}
		data, err := file.Read(nil, limit, func([]byte) bool { return true })
		if len(data) != size || (err != nil) != (size > limit) {
			t.Errorf("read %d of %d bytes: %v", len(data), size, err)
		}
		data, err = file.Read(nil, limit, func([]byte) bool { return false })
		if len(data) > headSize || !errors.Is(err, ErrUnwanted) {
			t.Errorf("read %d of %d unwanted bytes: %v", len(data), size, err)
		}
	}
}
