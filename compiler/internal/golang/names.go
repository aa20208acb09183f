package golang

import (
	"go/token"
	"slices"
	"strconv"
	"strings"
)

// names hands out identifiers, each once. It counts the uses of each stem.
type names map[string]int

func newNames() names {
	n := names{}
	for name := range strings.FieldsSeq("ctx ix options q m b direct index runtime context newQuery nil string") {
		n[name] = 1
	}
	return n
}

// fresh returns an unused identifier, made of the first plain words of a text if it has any.
func (n names) fresh(text, otherwise string) string {
	const mostWords, longest = 3, 24
	words := strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return (r < 'a' || r > 'z') && (r < '0' || r > '9') })
	stem := ""
	for i, word := range words[:min(len(words), mostWords)] {
		if i > 0 {
			word = strings.ToUpper(word[:1]) + word[1:]
		}
		stem += word
	}
	if len(stem) > longest || !token.IsIdentifier(stem) {
		stem = otherwise
	}
	name := stem
	for n[name] > 0 {
		n[stem]++
		name = stem + strconv.Itoa(n[stem])
	}
	n[name]++
	return name
}

// A scope collects declarations, each after those that it uses. Folding can
// leave one unused, which Go refuses, so they are written only once it is known which are needed.
type scope []declaration

type declaration struct {
	name, value string
	// more are the statements that complete the value.
	more string
	// A checked value must be computed even if it is unused, as that can fail.
	checked bool
}

// neededBy returns the declarations that some code depends on.
func (s scope) neededBy(code string) string {
	used := map[string]bool{}
	addNames(used, code)
	var lines []string
	for _, d := range slices.Backward(s) {
		if used[d.name] {
			lines = append(lines, d.name+" := "+d.value+"\n"+d.more)
			addNames(used, d.value+"\n"+d.more)
		} else if d.checked {
			lines = append(lines, d.value+"\n")
		}
	}
	slices.Reverse(lines)
	return strings.Join(lines, "")
}

// addNames notes the identifiers of code, outside its comments and strings.
func addNames(used map[string]bool, code string) {
	for code != "" {
		size := max(1, len(code)-len(strings.TrimLeft(code, identifierBytes)))
		if quoted, err := strconv.QuotedPrefix(code); code[0] == '"' && err == nil {
			size = len(quoted)
		} else if strings.HasPrefix(code, "//") {
			size = strings.IndexByte(code, '\n')
		}
		used[code[:size]], code = true, code[size:]
	}
}

const identifierBytes = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_"

func mentions(code, name string) bool {
	used := map[string]bool{}
	addNames(used, code)
	return used[name]
}

// indent moves whole lines in by a tab.
func indent(lines string) string {
	var out strings.Builder
	for line := range strings.Lines(lines) {
		out.WriteString("\t" + line)
	}
	return out.String()
}

// lineWidth is about the most bytes of arguments that stay on the line of their call.
const lineWidth = 100

// call returns a call, with an argument on each line if they are long.
func call(function string, arguments ...string) string {
	all := strings.Join(arguments, ", ")
	if len(arguments) == 1 || len(all) <= lineWidth && !strings.Contains(all, "\n") {
		return function + "(" + all + ")"
	}
	return function + "(\n" + indent(strings.Join(arguments, ",\n")+",\n") + ")"
}
