package modelfile

import (
	"cmp"
	"strconv"
	"strings"
	"unicode"

	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
)

// parts returns what follows "#" in the path of each model of a file. It is empty for a file's only model.
func parts(models []reading.Model) []string {
	if len(models) == 1 {
		return []string{""}
	}
	return uniqueParts(models)
}

// uniqueParts gives each model its name where no other has it, else its id, else a number.
func uniqueParts(models []reading.Model) []string {
	parts := make([]string, len(models))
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

// asPart returns a name on one line, or "" if it has a character that has a meaning in a path.
func asPart(name string) string {
	name = strings.Join(strings.Fields(name), " ")
	if strings.ContainsAny(name, "/#") || strings.ContainsFunc(name, unicode.IsControl) {
		return ""
	}
	return name
}
