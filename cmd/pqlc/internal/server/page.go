package server

import (
	"cmp"
	"embed"
	"net/http"
	"path"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/drawing"
)

//go:embed page/*.html page/*.css page/*.js page/*.svg
var page embed.FS

// contentType does not ask the system, whose table may call a script plain text.
func contentType(name string) string {
	switch path.Ext(name) {
	case ".html":
		return "text/html; charset=utf-8"
	case ".css":
		return "text/css; charset=utf-8"
	case ".js":
		return "text/javascript; charset=utf-8"
	}
	return "image/svg+xml"
}

func (s *Server) servePage(w http.ResponseWriter, r *http.Request) {
	name := cmp.Or(r.URL.Path[1:], "index.html")
	content, err := page.ReadFile("page/" + name)
	if name == "scene.css" {
		content, err = []byte(drawing.Style), nil
	}
	switch {
	case err != nil:
		s.fail(w, r, failf(http.StatusNotFound, "there is no page %q", r.URL.Path))
	case r.Method != http.MethodGet && r.Method != http.MethodHead:
		w.Header().Set("Allow", "GET, HEAD")
		s.fail(w, r, failf(http.StatusMethodNotAllowed, "%s takes GET requests; the API is under /api/", r.URL.Path))
	default:
		w.Header().Set("Content-Type", contentType(name))
		w.Write(content) // an error means that the client has gone
	}
}
