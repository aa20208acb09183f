package attribute

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pqlc/pqlc/index"
)

// maxListed is the most attributes that an error lists.
const maxListed = 40

// Check fails if no model of an index has an attribute, unless an unreadable attributes.csv may hold it.
func Check(ix *index.Index, name string) error {
	// Listing the names takes longer than a small query does.
	for _, segment := range ix.Segments() {
		if segment.Live() == segment.Len() && segment.StoresAttribute(name) {
			return nil
		}
	}
	known := ix.AttributeNames()
	if slices.Contains(known, index.UnreadableAttributes) || slices.ContainsFunc(known, func(other string) bool { return strings.EqualFold(name, other) }) {
		return nil
	}
	listed := make([]string, min(len(known), maxListed))
	for i := range listed {
		listed[i] = strconv.Quote(known[i])
	}
	if len(known) > len(listed) {
		listed = append(listed, fmt.Sprintf("and %d more", len(known)-len(listed)))
	}
	return fmt.Errorf("no model has the attribute %.200q; there are %s", name, strings.Join(listed, ", "))
}

// MayBeInTable reports whether an attributes.csv can give an attribute. The others follow from the model.
func MayBeInTable(name string) bool {
	others := []string{"Path", "Location", "Format", "Sound", index.UnreadableAttributes}
	return !slices.ContainsFunc(others, func(other string) bool { return strings.EqualFold(name, other) })
}
