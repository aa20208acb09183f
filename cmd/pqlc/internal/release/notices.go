package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

var noticeName = regexp.MustCompile(`(?i)^(licen[cs]e|copying|notice|patents)`)

// notices gathers the licence and notice files of Go, and of each module that
// is linked in for a system. A module without one fails the release.
func (r *release) notices(system, processor string) ([]byte, error) {
	const line = "{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}}\t{{.Dir}}{{end}}{{end}}"
	listing, err := output(r.goFor(system, processor, "list", "-deps", "-f", line, program))
	if err != nil {
		return nil, err
	}
	toolchain, err := output(r.goFor(system, processor, "env", "GOVERSION", "GOROOT"))
	if err != nil {
		return nil, err
	}
	modules := slices.Compact(slices.Sorted(strings.FieldsFuncSeq(listing, func(r rune) bool { return r == '\n' })))
	text := []byte("pqlc contains the following software, under these terms.\n")
	for _, module := range append(modules, strings.Replace(toolchain, "\n", "\t", 1)) {
		name, dir, _ := strings.Cut(module, "\t")
		entries, err := os.ReadDir(dir)
		if err != nil {
			return nil, err
		}
		entries = slices.DeleteFunc(entries, func(e os.DirEntry) bool { return e.IsDir() || !noticeName.MatchString(e.Name()) })
		if len(entries) == 0 {
			return nil, fmt.Errorf("%s has no licence file in %s", name, dir)
		}
		for _, entry := range entries {
			terms, err := os.ReadFile(filepath.Join(dir, entry.Name()))
			if err != nil {
				return nil, err
			}
			text = fmt.Appendf(text, "\n%s\n%s: %s\n\n%s", strings.Repeat("=", 79), name, entry.Name(), terms)
		}
	}
	return text, nil
}
