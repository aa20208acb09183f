package glossary

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestSave(t *testing.T) {
	const before = "note;Term;Label;Decision\r\nmine;Ship;Send parcel;\r\n;Pay;Settle;yes\r\n"
	for name, c := range map[string]struct {
		decisions   []Decision
		want, fault string
	}{
		"an open row": {decisions: []Decision{{"ship", "SEND parcel", Yes}}, want: strings.Replace(before, "parcel;", "parcel;yes", 1)},
		"taken back":  {decisions: []Decision{{"Pay", "Settle", Undecided}}, want: strings.Replace(before, "yes", "", 1)},
		"a formula":   {decisions: []Decision{{"Ship", "=1+1", No}}, want: before + ";Ship;'=1+1;no\r\n"},
		"two terms":   {decisions: []Decision{{"Ship", "Send parcel", No}, {"Ship", "Settle", Yes}}, want: before, fault: "Settle"},
		"no answer":   {decisions: []Decision{{"Ship", "Post", "maybe"}}, want: before, fault: "maybe"},
	} {
		file := filepath.Join(t.TempDir(), "glossary.csv")
		if err := os.WriteFile(file, []byte(before), 0o666); err != nil {
			t.Fatal(err)
		}
		err := Save(t.Context(), file, c.decisions)
		if (err != nil) != (c.fault != "") || err != nil && !strings.Contains(err.Error(), c.fault) {
			t.Errorf("%s: the error is %v", name, err)
		}
		if got, _ := os.ReadFile(file); string(got) != c.want {
			t.Errorf("%s: the file is %q, want %q", name, got, c.want)
		}
	}
}
