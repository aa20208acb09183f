package modelfile

import (
	"cmp"
	"strconv"
	"strings"
	"unicode"

	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
)

// parts tells the models of a file apart: by name where no other has it, else
// by id, else by a number.
func parts(models []reading.Model) []string {
	parts := make([]string, len(models))
	if len(models) == 1 {
		return parts
	}
	named := map[string]int{}
	for i := range models {
		parts[i] = asPart(models[i].Name)
		named[parts[i]]++
	}
	copies := map[string]int{}
	for i, name := range parts {
		if name != "" && named[name] == 1 {
			continue
		}
		base := cmp.Or(asPart(models[i].ID), name, strconv.Itoa(i+1))
		for parts[i] = base; named[parts[i]] > 0; {
			copies[base]++
			parts[i] = base + "-" + strconv.Itoa(copies[base])
		}
		named[parts[i]] = 2 // taken, and not as anyone's own name
	}
	return parts
}

// asPart returns a name on one line, or "" if it would read as more of a path.
func asPart(name string) string {
	name = strings.Join(strings.Fields(name), " ")
	if strings.ContainsAny(name, "/#") || strings.ContainsFunc(name, unicode.IsControl) {
		return ""
	}
	return name
}
