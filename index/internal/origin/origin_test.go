package origin

import (
	"reflect"
	"testing"
	"time"
)

func FuzzOrigin(f *testing.F) {
	f.Add("../models/a/b.pnml", "/a/b.pnml", "/a/b.pnml", int64(0), []byte{})
	f.Add("C:/b.pnml", "/into/b.pnml", "/moved", int64(time.Second), append(make([]byte, fixedSize), 1, 200))
	f.Add("", "/b", "/b", int64(1), append([]byte{moved | exhausted}, make([]byte, fixedSize+4)...))
	f.Fuzz(func(t *testing.T, source, indexPath, file string, budget int64, garbage []byte) {
		budget = max(budget, 0)
		want := Origin{source, indexPath, 1 << 63, 7, Settings{Revision: FirstRevision}, 604, Budget{time.Duration(budget), budget / 2}, Links{}, nil}
		if len(garbage)%2 == 1 {
			want.Settings, want.Attributes = Settings{2, 5, source}, []string{"Entry", file}
			want.Links = Links{Defines: []uint64{1, 2}, Needs: []uint64{3}, Digest: 4, Joinable: true}
		}
		encoded := want.Encode(file)
		if got, err := Decode(encoded, file); !reflect.DeepEqual(got, want) || err != nil || IsMoved(encoded) != (indexPath != file) {
			t.Fatalf("got %+v and %v, want %+v", got, err, want)
		}
		if decoded, err := Decode(garbage, file); err == nil {
			if again, err := Decode(decoded.Encode(file), file); !reflect.DeepEqual(again, decoded) || err != nil {
				t.Fatalf("%+v came back as %+v and %v", decoded, again, err)
			}
		}
	})
}

func TestWhatThePathSaysIsNotStored(t *testing.T) {
	const path = "/sales/europe/order handling.bpmn"
	o := Origin{Source: "../models" + path, IndexPath: path, Models: 1, Settings: Settings{Revision: 2}}
	if size := len(o.Encode(path)); size > 32 {
		t.Errorf("the origin takes %d bytes", size)
	}
}
