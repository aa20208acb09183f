package server

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"net/url"
	"runtime/debug"
	"strconv"
	"strings"
	"unicode/utf8"
)

// A route is the HTTP method that a path takes, and its handler. The handler either writes an answer or returns an error.
type route struct {
	method string
	handle func(http.ResponseWriter, *http.Request) error
}

func (s *Server) endpoint(route route) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		err := s.authorize(r)
		if err == nil && r.Method != route.method {
			w.Header().Set("Allow", route.method)
			err = failf(http.StatusMethodNotAllowed, "%s takes %s requests", r.URL.Path, route.method)
		}
		if err == nil {
			err = route.handle(w, r)
		}
		if err != nil {
			s.fail(w, r, err)
		}
	}
}

// An answerer computes an answer from one snapshot. The answer must not refer to the snapshot's memory, which may be unmapped before it is written.
type answerer[Request, Response any] func(context.Context, *snapshot, Request) (Response, error)

// post makes a route that reads its request from a JSON body.
func post[Request, Response any](s *Server, answer answerer[*Request, Response]) route {
	return route{http.MethodPost, func(w http.ResponseWriter, r *http.Request) error {
		var request Request
		if err := decode(w, r, &request); err != nil {
			return err
		}
		return respond(s, w, r, answer, &request)
	}}
}

// get makes a route that reads its request from the URL.
func get[Response any](s *Server, answer answerer[url.Values, Response]) route {
	return route{http.MethodGet, func(w http.ResponseWriter, r *http.Request) error {
		parameters, err := url.ParseQuery(r.URL.RawQuery)
		if err != nil {
			return badRequest("the URL's parameters cannot be read: %v", err)
		}
		return respond(s, w, r, answer, parameters)
	}}
}

// respond computes an answer and writes it. It gives up its turn before writing, so that a slow client keeps no other waiting.
func respond[Request, Response any](s *Server, w http.ResponseWriter, r *http.Request, answer answerer[Request, Response], request Request) error {
	var response Response
	err := s.read(r.Context(), func(ctx context.Context, ix *snapshot) (err error) {
		response, err = answer(ctx, ix, request)
		return err
	})
	if err != nil {
		return err
	}
	return writeJSON(w, http.StatusOK, response)
}

// read waits for a turn, and does some work on the newest snapshot within the time limit.
func (s *Server) read(ctx context.Context, work func(context.Context, *snapshot) error) error {
	ctx, cancel := context.WithTimeout(ctx, s.config.Timeout)
	defer cancel()
	select {
	case s.turns <- struct{}{}:
		defer func() { <-s.turns }()
	case <-ctx.Done():
		return failf(http.StatusServiceUnavailable, "the server is busy: no turn came free in %v", s.config.Timeout)
	}
	ix := s.source.acquire()
	if ix == nil {
		return failf(http.StatusServiceUnavailable, "the server is shutting down")
	}
	defer ix.release()
	err := func() (err error) {
		defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
		defer ix.Recover(&err)
		return work(ctx, ix)
	}()
	if err != nil && ctx.Err() != nil {
		return failf(http.StatusGatewayTimeout, "the request took longer than the server's limit of %v", s.config.Timeout)
	}
	return err
}

func decode[Request any](w http.ResponseWriter, r *http.Request, request *Request) error {
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxBody))
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return failf(http.StatusRequestEntityTooLarge, "the request is larger than the limit of %d MiB", maxBody>>20)
	} else if err != nil {
		return badRequest("the request cannot be read: %v", err)
	}
	if !utf8.Valid(body) { // the decoder would replace the bytes, and so change a label
		return badRequest("the request is not valid UTF-8")
	}
	decoder := json.NewDecoder(bytes.NewReader(body))
	decoder.DisallowUnknownFields()
	err = decoder.Decode(request)
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && wrong.Field != "" {
		return badRequest("the field %q cannot be %s", wrong.Field[strings.LastIndexByte(wrong.Field, '.')+1:], wrong.Value)
	} else if ok || errors.Is(err, io.EOF) {
		return badRequest(`the request must be a JSON object, such as {"query": "SELECT * FROM *"}`)
	} else if err != nil {
		return badRequest("the request's JSON cannot be read: %s", strings.TrimPrefix(err.Error(), "json: "))
	}
	if _, err := decoder.Token(); err != io.EOF {
		return badRequest("the request goes on after its JSON object")
	}
	return nil
}

func writeJSON[Response any](w http.ResponseWriter, status int, response Response) error {
	body, err := json.Marshal(response)
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", "application/json")
	w.Header().Set("Content-Length", strconv.Itoa(len(body)+1))
	w.WriteHeader(status)
	w.Write(append(body, '\n')) // an error means that the client has gone
	return nil
}
