package compiler_test

import (
	"go/format"
	"io"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/compiler"
	"github.com/pqlc/pqlc/ir"
)

// awkwardLabel would end a string or a comment, or start a directive.
const awkwardLabel = "say \"hi\" `now` 100%s \\ */\n//go:generate echo \uFEFF\x00é"

// emit also checks that the source is gofmt-clean and holds no directive.
func emit(t *testing.T, program *ir.Program, pkg string) string {
	t.Helper()
	var out strings.Builder
	if err := compiler.EmitGo(&out, program, pkg); err != nil {
		t.Fatal(err)
	}
	source := out.String()
	if formatted, err := format.Source([]byte(source)); err != nil || string(formatted) != source {
		t.Fatalf("gofmt changes or refuses (%v)\n%s", err, source)
	}
	if strings.Contains(source, "\n//go:") {
		t.Fatalf("the query became a directive in\n%s", source)
	}
	return source
}

func TestEmitGoRefusesBadInput(t *testing.T) {
	for _, pkg := range []string{"_", "func", "1st", "a b", "a\nimport \"os\""} {
		if err := compiler.EmitGo(io.Discard, compile(t, where+"TRUE", 0), pkg); err == nil {
			t.Errorf("%q passed as a package name", pkg)
		}
	}
	if err := compiler.EmitGo(io.Discard, &ir.Program{}, ""); err == nil {
		t.Error("an empty program passed")
	}
}
