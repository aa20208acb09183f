package store

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/RoaringBitmap/roaring/v2"
	"github.com/cespare/xxhash/v2"

	"github.com/pqlc/pqlc/index/internal/glossary"
	"github.com/pqlc/pqlc/index/internal/origin"
	"github.com/pqlc/pqlc/index/internal/segment"
)

const manifestMagic = "pqlc-index"

// A manifest is stored as a line of the magic, the version and the checksum
// of the rest, and then as JSON.
type manifest struct {
	// version is that of the manifest and of all its segments.
	version int
	// Generation counts the commits.
	Generation uint64  `json:"generation"`
	Segments   []entry `json:"segments"`
	Settings
}

// Settings are what an index remembers of how it was made.
type Settings struct {
	// Reading has a bit for each reading option that is on.
	Reading  uint8         `json:"reading,omitempty"`
	Roots    []origin.Root `json:"roots,omitempty"`
	Glossary *Glossary     `json:"glossary,omitempty"`
}

func (s *Settings) equal(other *Settings) bool {
	return s.Reading == other.Reading && slices.Equal(s.Roots, other.Roots) && reflect.DeepEqual(s.Glossary, other.Glossary)
}

// A Glossary is the decisions that all models of an index are under.
type Glossary struct {
	// Source and Absolute are its file, if it has one, recorded as a root's folder is.
	Source   string          `json:"source,omitempty"`
	Absolute string          `json:"absolute,omitempty"`
	Terms    []glossary.Term `json:"terms,omitempty"`
}

// An entry describes one segment.
type entry struct {
	// ID is random, so that no file name ever stands for two contents.
	ID string `json:"id"`
	// Models includes the deleted ones.
	Models int         `json:"models"`
	Files  []fileCheck `json:"files"`
	// Deleted is a Roaring bitmap in the portable format, or empty.
	Deleted []byte `json:"deleted,omitempty"`
	Summary
}

// A fileCheck is what a file must measure.
type fileCheck struct {
	Size     int64  `json:"size"`
	Checksum string `json:"xxh64"`
}

func hex(value uint64) string { return fmt.Sprintf("%016x", value) }

func (m *manifest) encode() ([]byte, error) {
	body, err := json.Marshal(m)
	return withHeader(append(body, '\n')), err
}

func withHeader(body []byte) []byte {
	return fmt.Appendf(nil, "%s %d %s\n%s", manifestMagic, segment.Version, hex(xxhash.Sum64(body)), body)
}

// A versionError is the version of a manifest that is sound for all we know.
type versionError int

func (e versionError) Error() string {
	return fmt.Sprintf("it has format version %d, and this pqlc reads versions 1 to %d", int(e), segment.Version)
}

var errChecksum = errors.New("its checksum does not match")

func decodeManifest(data []byte) (*manifest, error) {
	header, body, _ := bytes.Cut(data, []byte("\n"))
	magic, rest, _ := strings.Cut(string(header), " ")
	digits, checksum, _ := strings.Cut(rest, " ")
	version, err := strconv.Atoi(digits)
	switch {
	case magic != manifestMagic || err != nil:
		return nil, errors.New("it does not start as a manifest does")
	case version < 1 || version > segment.Version:
		return nil, versionError(version)
	case checksum != hex(xxhash.Sum64(body)):
		return nil, errChecksum
	}
	m := &manifest{version: version}
	if err := json.Unmarshal(body, m); err != nil {
		return nil, err
	}
	seen := map[string]bool{}
	for _, e := range m.Segments {
		if !isID(e.ID) || seen[e.ID] {
			return nil, fmt.Errorf("the segment id %.40q is malformed or repeated", e.ID)
		}
		seen[e.ID] = true
		if len(e.Files) != int(segment.TablesIn(version)) {
			return nil, fmt.Errorf("segment %s has %d files", e.ID, len(e.Files))
		}
	}
	return m, nil
}

// deletions decodes the deleted models, and checks them against the entry's counts.
func (e *entry) deletions() (*roaring.Bitmap, error) {
	deleted := roaring.New()
	if len(e.Deleted) > 0 {
		err := deleted.UnmarshalBinary(e.Deleted)
		if err == nil {
			err = deleted.Validate()
		}
		if err != nil {
			return nil, fmt.Errorf("the deletions of segment %s: %w", e.ID, err)
		}
	}
	inRange := deleted.IsEmpty() || int64(deleted.Maximum()) < int64(e.Models)
	if !inRange || !e.Summary.addsUpTo(e.Models-int(deleted.GetCardinality())) {
		return nil, fmt.Errorf("the counts of segment %s do not add up", e.ID)
	}
	return deleted, nil
}
