package server

import (
	"encoding/json"
	"os"
	"regexp"
	"testing"
)

// TestManual sends each curl command of the manual, and compares the JSON below it, but for times.
func TestManual(t *testing.T) {
	manual := string(must(os.ReadFile("../../../../docs/api.md")))
	examples := regexp.MustCompile(`(?ms)^\$ curl '?localhost:8080([^' \n]+)'?(?: -d '([^']*)')?\n(.*?)(?:\n\n|\n`+"```)").FindAllStringSubmatch(manual, -1)
	equal(t, "the number of examples", len(examples), len(regexp.MustCompile(`(?m)^\$ curl`).FindAllString(manual, -1)))
	if len(examples) == 0 {
		t.Fatal("the manual has no example")
	}
	s := serveOrders(t, Config{})
	decode := func(text string) (object map[string]any) {
		if err := json.Unmarshal([]byte(text), &object); err != nil {
			t.Fatalf("%v in %s", err, text)
		}
		delete(object, "seconds")
		return object
	}
	for _, example := range examples {
		target, body, want := example[1], example[2], example[3]
		equal(t, target+" "+body, decode(record(s, newRequest(target, body)).Body.String()), decode(want))
	}
}
