package compiler

import (
	"cmp"
	"fmt"
	"go/token"
	"io"

	"github.com/pqlc/pqlc/compiler/internal/golang"
	"github.com/pqlc/pqlc/ir"
)

// EmitGo writes a program as a gofmt-clean Go file of straight-line calls on
// postings and matrices. The file has
//
//	func Query(context.Context, *index.Index, runtime.Options) ([]string, error)
//	func Count(context.Context, *index.Index, runtime.Options) (int, error)
//
// for the paths and the number of the matching models, and Rows for the table of
// a program that is not [ir.Program.Plain]. Each takes a string for each of the
// program's parameters. If pkg is "main" or empty, the file is also a command
// that takes the index folder and those strings as its arguments.
//
// Text from the query appears only inside string literals, and as plain words in the names of variables.
func EmitGo(w io.Writer, program *ir.Program, pkg string) error {
	if pkg = cmp.Or(pkg, "main"); !token.IsIdentifier(pkg) || pkg == "_" {
		return fmt.Errorf("%q is not a Go package name", pkg)
	}
	if err := program.Validate(); err != nil {
		return err
	}
	source, err := golang.Source(program, pkg)
	if err == nil {
		_, err = io.WriteString(w, source)
	}
	return err
}
