package server

import (
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
)

const orders = "../../../../testdata/orders"

// serveOrders returns a server of the example collection.
func serveOrders(t testing.TB, config Config) *Server {
	t.Helper()
	ix, _, err := index.Load(t.Context(), []string{orders}, index.Options{})
	return serveIndex(t, must(ix, err), config)
}

// serveNets returns a server of models that have no file.
func serveNets(t testing.TB, config Config, sources ...index.Source) *Server {
	t.Helper()
	ix, _, err := index.FromNets(t.Context(), slices.Values(sources), index.Options{})
	return serveIndex(t, must(ix, err), config)
}

func serveIndex(t testing.TB, ix *index.Index, config Config) *Server {
	s := New(ix, config)
	t.Cleanup(s.Close)
	return s
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// sequence returns a net that does the tasks one after another.
func sequence(labels ...string) *nets.Net {
	net := &nets.Net{Places: make([]nets.Place, len(labels)+1), Initial: []nets.Arc{{Place: 0, Weight: 1}}}
	for i, label := range labels {
		net.Transitions = append(net.Transitions, nets.Transition{
			Label: label, In: []nets.Arc{{Place: int32(i), Weight: 1}}, Out: []nets.Arc{{Place: int32(i + 1), Weight: 1}},
		})
	}
	return net
}

// newRequest returns a GET, or with a body a POST, as a client on this machine would send it.
func newRequest(target, body string) *http.Request {
	method := http.MethodGet
	if body != "" {
		method = http.MethodPost
	}
	return httptest.NewRequest(method, "http://127.0.0.1:8080"+target, strings.NewReader(body))
}

func record(s *Server, r *http.Request) *httptest.ResponseRecorder {
	w := httptest.NewRecorder()
	s.ServeHTTP(w, r)
	return w
}

// call decodes the answer to a request that must succeed.
func call[Response any](t testing.TB, s *Server, target, body string) (response Response) {
	t.Helper()
	w := record(s, newRequest(target, body))
	if err := json.Unmarshal(w.Body.Bytes(), &response); err != nil || w.Code != http.StatusOK {
		t.Fatalf("%s %s: status %d, %v: %s", target, body, w.Code, err, w.Body)
	}
	return response
}

// ask returns the body of a request with a query, and further fields in JSON.
func ask(query string, fields ...string) string {
	return "{" + strings.Join(append(fields, `"query":`+string(must(json.Marshal(query)))), ",") + "}"
}

func equal[T any](t testing.TB, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s is %+v, want %+v", what, got, want)
	}
}
