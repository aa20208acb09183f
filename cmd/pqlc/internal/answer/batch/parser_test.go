package batch

import (
	"encoding/json"
	"maps"
	"strings"
	"testing"
)

// What is accepted is what the JSON library reads.
func FuzzReadValues(f *testing.F) {
	for _, line := range []string{`{"a": "b\u00e9", "c": ""}` + "\r", `{"a": {"b": "c"}}`, `{"a": "b",}`, `{"a" "b"}`} {
		f.Add(line)
	}
	f.Fuzz(func(t *testing.T, line string) {
		got, err := readValues(line)
		if err != nil {
			return
		}
		var read map[string]string
		err, want := json.Unmarshal([]byte(strings.TrimPrefix(line, "\uFEFF")), &read), map[string]string{}
		for name, value := range read {
			want[strings.TrimPrefix(name, "$")] = value
		}
		if err != nil || !maps.Equal(got, want) {
			t.Errorf("%q gives %q, want %q: %v", line, got, want, err)
		}
	})
}
