package server

import (
	"context"
	"strings"
	"unicode/utf8"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/shell/complete"
)

type completeRequest struct {
	Query string `json:"query"`
	// Cursor counts characters, and is the end of the query if it is left out.
	Cursor *int `json:"cursor"`
}

// A completeResponse has texts, each of which can replace the characters from Start up to End.
type completeResponse struct {
	Start       int          `json:"start"`
	End         int          `json:"end"`
	Suggestions []suggestion `json:"suggestions"`
}

type suggestion struct {
	Text string        `json:"text"`
	Kind complete.Kind `json:"kind"`
}

func completions(ctx context.Context, ix *snapshot, request *completeRequest) (*completeResponse, error) {
	before, after := request.Query, ""
	if request.Cursor != nil {
		characters := []rune(request.Query)
		if *request.Cursor < 0 || *request.Cursor > len(characters) {
			return nil, badRequest("cursor must be from 0 to %d, the length of the query", len(characters))
		}
		before, after = string(characters[:*request.Cursor]), string(characters[*request.Cursor:])
	}
	start, found := complete.Suggest(ctx, ix.Index, before)
	response := &completeResponse{Start: utf8.RuneCountInString(before[:start]), End: utf8.RuneCountInString(before), Suggestions: []suggestion{}}
	if strings.HasPrefix(before[start:], `"`) {
		response.End += utf8.RuneCountInString(restOfString(after))
	}
	for _, s := range found {
		response.Suggestions = append(response.Suggestions, suggestion{s.Text, s.Kind})
	}
	return response, ctx.Err()
}

// restOfString returns the part of a string that lies after the cursor, if the string is
// closed on its line. It takes the string as closed if the quotes after that pair up.
func restOfString(after string) string {
	line, _, _ := strings.Cut(after, "\n")
	unescaped := strings.NewReplacer(`\\`, "__", `\"`, "__").Replace(line)
	if strings.Count(unescaped, `"`)%2 == 0 {
		return ""
	}
	return line[:strings.IndexByte(unescaped, '"')+1]
}
