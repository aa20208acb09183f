package server

import (
	"context"
	"strings"
	"unicode/utf8"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/shell/complete"
)

type suggestRequest struct {
	Query string `json:"query"`
	// Cursor counts characters, and is the end of the query if it is left out.
	Cursor *int `json:"cursor"`
}

// A suggestResponse has texts, each of which can replace the characters from Start up to End.
type suggestResponse struct {
	Start       int          `json:"start"`
	End         int          `json:"end"`
	Suggestions []suggestion `json:"suggestions"`
}

type suggestion struct {
	Text string        `json:"text"`
	Kind complete.Kind `json:"kind"`
}

func suggest(ctx context.Context, ix *snapshot, request *suggestRequest) (*suggestResponse, error) {
	before, after := request.Query, ""
	if request.Cursor != nil {
		characters := []rune(request.Query)
		if *request.Cursor < 0 || *request.Cursor > len(characters) {
			return nil, badRequest("cursor must be from 0 to %d, the length of the query", len(characters))
		}
		before, after = string(characters[:*request.Cursor]), string(characters[*request.Cursor:])
	}
	start, found := complete.Suggest(ctx, ix.Index, before)
	response := &suggestResponse{Start: utf8.RuneCountInString(before[:start]), End: utf8.RuneCountInString(before), Suggestions: []suggestion{}}
	if strings.HasPrefix(before[start:], `"`) {
		response.End += utf8.RuneCountInString(restOfString(after))
	}
	for _, s := range found {
		response.Suggestions = append(response.Suggestions, suggestion{s.Text, s.Kind})
	}
	return response, ctx.Err()
}

// restOfString returns what is left of a string that the cursor is in, if it is
// closed on its line. It is where the line's other quotes pair up.
func restOfString(after string) string {
	line, _, _ := strings.Cut(after, "\n")
	unescaped := strings.NewReplacer(`\\`, "__", `\"`, "__").Replace(line)
	if strings.Count(unescaped, `"`)%2 == 0 {
		return ""
	}
	return line[:strings.IndexByte(unescaped, '"')+1]
}
