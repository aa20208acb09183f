package batch

import (
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding/unicode"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/grammar"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/runtime"
)

func counts(t *testing.T, in io.Reader) (stdout, stderr string, err error) {
	ix, _, err := index.Load(t.Context(), []string{"../../../../../testdata/orders"}, index.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer ix.Close()
	var out, messages strings.Builder
	c := console.New(nil, &out, &messages)
	b := Batch{Index: ix, Options: runtime.Options{Threads: 4}, Parser: Queries(0, nil), CountOnly: true}
	_, err = b.Run(t.Context(), in, c)
	return out.String(), messages.String(), err
}

func TestAnswersKeepTheirOrder(t *testing.T) {
	var queries, want strings.Builder
	kinds := [][2]string{{`"/finance"`, "3"}, {`"/returns"`, "1"}, {`*`, "13"}, {`"/sales"`, "8"}, {`"/"`, "13"}}
	for i := range 20_000 {
		kind := kinds[i*i/7%len(kinds)]
		if i == 12_344 {
			kind = [2]string{"nowhere", "error"}
		}
		fmt.Fprintln(&queries, "SELECT * FROM", kind[0])
		fmt.Fprintln(&want, kind[1])
	}
	got, stderr, err := counts(t, strings.NewReader(queries.String()))
	if err != nil || got != want.String() || !strings.HasPrefix(stderr, "query:12345:15: ") {
		t.Errorf("the answers are right: %t; error %v; messages %q", got == want.String(), err, stderr)
	}
}

func TestInputAsEditorsSaveIt(t *testing.T) {
	const text = "SELECT * FROM *\r\nSELECT * FROM \"/finance\""
	little, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	big, _ := unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder().String(text)
	for _, data := range []string{text, "\uFEFF" + text, little, big} {
		if got, _, err := counts(t, iotest.OneByteReader(strings.NewReader(data))); got != "13\n3\n" || err != nil {
			t.Errorf("%q gives %q, %v", data, got, err)
		}
	}
}

func TestOverlongLineIsOneBadQuery(t *testing.T) {
	got, stderr, err := counts(t, strings.NewReader("SELECT * FROM *"+strings.Repeat(" ", 2*grammar.MaxLength)+"\nSELECT * FROM *\n"))
	if got != "error\n13\n" || err != nil || !strings.Contains(stderr, "limit") {
		t.Errorf("got %q, %v, with the message %.200q", got, err, stderr)
	}
}

func TestReadErrorComesAfterTheAnswersBeforeIt(t *testing.T) {
	got, _, err := counts(t, io.MultiReader(strings.NewReader("SELECT * FROM *\nSELECT"), iotest.ErrReader(io.ErrNoProgress)))
	if got != "13\n" || err != io.ErrNoProgress {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestWarningsAreFew(t *testing.T) {
	var queries strings.Builder
	for i := range 100 {
		fmt.Fprintf(&queries, "SELECT * FROM * WHERE CanOccur(\"absent %d\")\n", i/2)
	}
	_, stderr, _ := counts(t, strings.NewReader(queries.String()))
	if strings.Count(stderr, "\n") != maxWarnings || !strings.Contains(stderr, `"absent 9"`) {
		t.Errorf("got\n%s", stderr)
	}
}
