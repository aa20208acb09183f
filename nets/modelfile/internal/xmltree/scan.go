package xmltree

import (
	"strings"
	"unicode/utf8"
)

// isNameByte accepts every byte of a non-ASCII character, and not the colon.
var isNameByte = func() (table [256]bool) {
	for c := range table {
		table[c] = c >= utf8.RuneSelf || 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || '0' <= c && c <= '9' ||
			c == '_' || c == '-' || c == '.'
	}
	return table
}()

func isSpace(c byte) bool { return c <= ' ' && (c == ' ' || c == '\n' || c == '\t' || c == '\r') }

func trimLeft(s string) string {
	i := 0
	for i < len(s) && isSpace(s[i]) {
		i++
	}
	return s[i:]
}

func trimSpace(s string) string {
	for s != "" && isSpace(s[len(s)-1]) {
		s = s[:len(s)-1]
	}
	return trimLeft(s)
}

// clip shortens a name from the file for use in a message.
func clip(name string) string {
	const limit = 60
	if len(name) <= limit {
		return name
	}
	return strings.ToValidUTF8(name[:limit], "") + "…"
}

func (p *parser) at(text string) bool { return strings.HasPrefix(p.src[p.pos:], text) }

func (p *parser) atByte(c byte) bool { return p.pos < len(p.src) && p.src[p.pos] == c }

func (p *parser) skipSpace() {
	src, i := p.src, p.pos
	for i < len(src) && isSpace(src[i]) {
		i++
	}
	p.pos = i
}

// name reads a qualified name. The local part is empty if there is none.
func (p *parser) name() (prefix, local string) {
	src, start, i := p.src, p.pos, p.pos
	for {
		for i < len(src) && isNameByte[src[i]] {
			i++
		}
		if i == len(src) || src[i] != ':' {
			local, p.pos = src[start:i], i
			return prefix, local
		}
		prefix = src[p.pos:i]
		i++
		start = i
	}
}

// quoted reads a string in quotes and returns the bounds of its content.
func (p *parser) quoted() (start, end int, err error) {
	if !p.atByte('"') && !p.atByte('\'') {
		return 0, 0, p.expected("a value in straight quotes")
	}
	start = p.pos + 1
	length := strings.IndexByte(p.src[start:], p.src[p.pos])
	if length < 0 {
		return 0, 0, p.truncated("the quote of line %d is closed", p.document.line(p.pos))
	}
	p.pos = start + length + 1
	return start, start + length, nil
}

// through reads from an opening delimiter, which is next, to a closing one,
// and returns what lies between.
func (p *parser) through(opening, closing, what string) (string, error) {
	inside, _, found := strings.Cut(p.src[p.pos+len(opening):], closing)
	if !found {
		return "", p.truncated("%s of line %d is closed", what, p.document.line(p.pos))
	}
	p.pos += len(opening) + len(inside) + len(closing)
	return inside, nil
}

func (p *parser) atCommentOrInstruction() bool { return p.at("<!--") || p.at("<?") }

// skipCommentOrInstruction passes over a comment or a processing instruction.
func (p *parser) skipCommentOrInstruction() (err error) {
	switch {
	case p.at("<!--"):
		_, err = p.through("<!--", "-->", "a comment")
	case p.at("<?"):
		_, err = p.through("<?", "?>", "a processing instruction")
	default:
		err = p.expected("an element, a comment or a CDATA section")
	}
	return err
}

// prolog advances to the start tag of the root.
func (p *parser) prolog() error {
	for {
		var err error
		p.skipSpace()
		switch {
		case p.atCommentOrInstruction():
			err = p.skipCommentOrInstruction()
		case p.at("<!DOCTYPE"), p.at("<!doctype"):
			err = p.doctype()
		case p.at("\uFEFF"):
			p.pos += len("\uFEFF")
		case p.atByte('<'):
			return nil
		default:
			err = p.expected("an XML element")
		}
		if err != nil {
			return err
		}
	}
}

// epilog refuses a second root, which would be a model lost. It allows the
// padding that fixed buffers and DOS leave behind.
func (p *parser) epilog() error {
	for {
		p.pos = len(p.src) - len(strings.TrimLeft(p.src[p.pos:], " \t\n\x00\x1a"))
		if p.pos == len(p.src) {
			return nil
		}
		if !p.atCommentOrInstruction() {
			return p.expected("the end of the file after the root element")
		}
		if err := p.skipCommentOrInstruction(); err != nil {
			return err
		}
	}
}

func (p *parser) expected(what string) error {
	if p.pos == len(p.src) {
		return p.truncated("%s", what)
	}
	found, _ := utf8.DecodeRuneInString(p.src[p.pos:])
	return p.document.errorAt(p.pos, "expected %s, found %q", what, found)
}

func (p *parser) truncated(format string, args ...any) error {
	p.exhausted = true
	return p.document.errorAt(len(p.src), "the file ends before "+format, args...)
}
