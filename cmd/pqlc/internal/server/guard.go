package server

import (
	"crypto/subtle"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"strings"
)

// minTokenLength makes a token of random letters too long to guess over a network.
const minTokenLength = 16

// CheckAddress reports whether it is safe to listen on an address with a token, which may be empty.
func CheckAddress(address, token string) error {
	host, _, err := net.SplitHostPort(address)
	switch {
	case err != nil:
		return fmt.Errorf("cannot listen on %q: give a host and a port, such as 127.0.0.1:8080", address)
	case token == "" && !isLoopback(host):
		return fmt.Errorf("other machines could reach %s, so it needs a token: set PQLC_TOKEN, or listen on 127.0.0.1", address)
	case token != "" && len(token) < minTokenLength:
		return fmt.Errorf("the token is too short: it needs %d characters or more", minTokenLength)
	case strings.ContainsFunc(token, func(r rune) bool { return r <= ' ' || r > '~' }):
		return fmt.Errorf("the token must fit an HTTP header: use ASCII letters, digits and punctuation")
	}
	return nil
}

// isLoopback reports whether a host is this machine. It resolves no name, since the owner of a name can point it anywhere.
func isLoopback(host string) bool {
	ip, err := netip.ParseAddr(host)
	return err == nil && ip.IsLoopback() || strings.EqualFold(host, "localhost")
}

// admit keeps other sites from reading the index through a user's browser: the
// Host check stops a name that was pointed at this machine, and the Origin check
// a direct request. With a token any Host will do, as such a site lacks the token.
func (s *Server) admit(r *http.Request) error {
	if s.config.Token == "" && !isLoopback((&url.URL{Host: r.Host}).Hostname()) {
		return failf(http.StatusForbidden, "without a token the server answers to localhost and loopback addresses only, not to %q", r.Host)
	}
	if origin := r.Header.Get("Origin"); origin != "" {
		if from, err := url.Parse(origin); err != nil || from.Host == "" || !strings.EqualFold(from.Host, r.Host) {
			return failf(http.StatusForbidden, "requests from the origin %q are not allowed", origin)
		}
	}
	return nil
}

// authorize guards the API. The page's own files hold no data, and it must load in order to ask for the token.
func (s *Server) authorize(r *http.Request) error {
	// Browsers leave Origin out of the requests that images and scripts make.
	if site := r.Header.Get("Sec-Fetch-Site"); site == "cross-site" || site == "same-site" {
		return failf(http.StatusForbidden, "requests from other sites are not allowed")
	}
	if s.config.Token == "" {
		return nil
	}
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	if !strings.EqualFold(scheme, "Bearer") || subtle.ConstantTimeCompare([]byte(token), []byte(s.config.Token)) != 1 {
		return failf(http.StatusUnauthorized, `the server's token is missing or wrong; send it as "Authorization: Bearer TOKEN"`)
	}
	return nil
}

// policy lets the page load and call nothing but this server. Trusted Types make
// the browser refuse to parse any string as markup, should a script ever try.
const policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types 'none'"

func protect(h http.Header) {
	h.Set("Content-Security-Policy", policy)
	h.Set("X-Content-Type-Options", "nosniff")
	h.Set("Cross-Origin-Resource-Policy", "same-origin")
	h.Set("Referrer-Policy", "same-origin")
	h.Set("Cache-Control", "no-store")
}
