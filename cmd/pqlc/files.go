package main

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/grammar"
	"github.com/pqlc/pqlc/ir"
)

// standardStream is the file name that stands for standard input or output.
const standardStream = "-"

// openInput opens a file or standard input, and returns what to call it in errors.
func openInput(c *console.Console, path string) (in io.ReadCloser, name string, err error) {
	if path == standardStream {
		return io.NopCloser(c.In), "stdin", nil
	}
	in, err = os.Open(path)
	return in, path, err
}

// maxQueryFile is what the longest query takes in UTF-16 with a byte-order mark.
const maxQueryFile = 2*grammar.MaxLength + 2

// readQueryFile returns the name and the decoded text of a query file.
func readQueryFile(c *console.Console, path string) (name, text string, err error) {
	name, data, err := readFile(c, path, maxQueryFile)
	if err != nil {
		return "", "", err
	}
	text, err = grammar.Decode(name, data)
	if err != nil && isPlan(data) {
		return "", "", fmt.Errorf(`%s is a plan, not a query file; "pqlc run" answers it`, name)
	}
	return name, text, err
}

// looksLikeQuery tells a query from a path, to explain a mix-up of arguments.
func looksLikeQuery(argument string) bool {
	upper := strings.ToUpper(argument)
	return strings.ContainsAny(argument, `"*`) && (strings.Contains(upper, "SELECT") || strings.Contains(upper, "REQUIRE") || strings.Contains(upper, "INSERT"))
}

func isPlan(data []byte) bool {
	_, err := ir.ReadPlan("", bytes.NewReader(data))
	return err == nil
}

// readFile returns the name and the bytes of a file or of standard input. It stops
// one byte past a limit, so that whoever parses the bytes can refuse them.
func readFile(c *console.Console, path string, limit int64) (name string, data []byte, err error) {
	in, name, err := openInput(c, path)
	if err != nil && looksLikeQuery(path) {
		return "", nil, fmt.Errorf("%w; give a file that holds the query, or - for standard input", err)
	}
	if err != nil {
		return "", nil, err
	}
	defer in.Close()
	data, err = io.ReadAll(io.LimitReader(in, limit+1))
	return name, data, err
}
