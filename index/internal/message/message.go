// Package message words the parts that the messages of an index share.
package message

import (
	"fmt"
	"strings"
)

// quotedItems is the most items that a message lists.
const quotedItems = 5

// QuoteFirst lists the first few texts for a message, and counts the rest.
func QuoteFirst(texts []string) string {
	var quoted []string
	for _, text := range texts[:min(len(texts), quotedItems)] {
		quoted = append(quoted, fmt.Sprintf("%.200q", text))
	}
	list := strings.Join(quoted, ", ")
	if more := len(texts) - len(quoted); more > 0 {
		list += fmt.Sprintf(" and %d more", more)
	}
	return list
}
