package declare

import (
	"errors"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/grammar"
)

// branches returns the text between the braces of a parameter such as {Phone, Write}.
func (d declarations) branches(parameter string) (list string, isBranched bool) {
	list, opens := strings.CutPrefix(parameter, "{")
	list, closes := strings.CutSuffix(list, "}")
	return list, opens && closes && !strings.ContainsAny(list, "{}") && !d.activities[parameter]
}

// splitParameters cuts the text between the brackets. The format has no quotes, so
// where there are several commas, the braces and the declared activities decide.
func (d declarations) splitParameters(text string, arity int) ([]string, error) {
	isWhole := func(parameter string) bool {
		_, isBranched := d.branches(parameter)
		return isBranched || d.activities[parameter]
	}
	var cuts, wholeCuts [][]string
	for at := range len(text) {
		if text[at] != ',' {
			continue
		}
		first, second := strings.TrimSpace(text[:at]), strings.TrimSpace(text[at+1:])
		if isWhole(first) && isWhole(second) {
			wholeCuts = append(wholeCuts, []string{first, second})
		}
		if inBraces := strings.LastIndexByte(first, '{') > strings.LastIndexByte(first, '}'); !inBraces {
			cuts = append(cuts, []string{first, second})
		}
	}
	switch {
	case arity == 1 && text != "" && (!strings.Contains(text, ",") || isWhole(text)):
		return []string{text}, nil
	case arity == 1:
		return nil, errors.New(`the template takes one activity; if its name has a comma, declare it in an "activity" line`)
	case len(wholeCuts) == 1:
		return wholeCuts[0], nil
	case len(cuts) == 1 && !slices.Contains(cuts[0], ""):
		return cuts[0], nil
	case len(cuts) <= 1:
		return nil, errors.New("the template takes two activities")
	}
	return nil, errors.New(`it is not clear which comma separates the two activities; declare them in "activity" lines`)
}

// task returns the PQL for a parameter.
func (d declarations) task(parameter string) (string, error) {
	list, isBranched := d.branches(parameter)
	if !isBranched {
		return grammar.Quote(parameter), nil
	}
	var labels []string
	for items := strings.Split(list, ","); len(items) > 0; {
		// Items that together spell a declared activity are one.
		count := min(len(items), maxCommas+1)
		for count > 1 && !d.activities[strings.TrimSpace(strings.Join(items[:count], ","))] {
			count--
		}
		activity := strings.TrimSpace(strings.Join(items[:count], ","))
		if activity == "" {
			return "", errors.New("an activity is missing between the braces")
		}
		labels, items = append(labels, grammar.Quote(activity)), items[count:]
	}
	return strings.Join(labels, " | "), nil
}

// maxCommas is the most commas in the name of one activity between braces.
const maxCommas = 16
