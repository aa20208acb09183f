package xmltree

import (
	"fmt"
	"html"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// entities are what the document type declares, and what using them has cost.
type entities struct {
	declared map[string]entity
	expanded int
	warned   bool
}

type entity struct {
	text     string
	external bool
}

// doctype reads a document type declaration for its internal entities.
func (p *parser) doctype() error {
	p.pos += len("<!DOCTYPE")
	if err := p.skipDeclaration(); err != nil || p.src[p.pos-1] == '>' {
		return err
	}
	for {
		var err error
		p.skipSpace()
		switch {
		case p.atByte(']'):
			return p.skipDeclaration()
		case p.atCommentOrInstruction():
			err = p.skipCommentOrInstruction()
		case p.at("<!ENTITY"):
			err = p.entityDeclaration()
		case p.at("<!"):
			err = p.skipDeclaration()
		case p.atByte('%'):
			_, err = p.through("%", ";", "a parameter entity")
		default:
			err = p.expected("a declaration in the document type")
		}
		if err != nil {
			return err
		}
	}
}

// skipDeclaration advances past the next ">" or "[" outside quotes.
func (p *parser) skipDeclaration() error {
	for {
		i := strings.IndexAny(p.src[p.pos:], `>["'`)
		if i < 0 {
			return p.truncated("the document type is closed")
		}
		p.pos += i
		if p.atByte('>') || p.atByte('[') {
			p.pos++
			return nil
		}
		if _, _, err := p.quoted(); err != nil {
			return err
		}
	}
}

func (p *parser) entityDeclaration() error {
	p.pos += len("<!ENTITY")
	p.skipSpace()
	start := p.pos
	p.name()
	name := p.src[start:p.pos] // empty for a parameter entity, which is never expanded
	p.skipSpace()
	declared := entity{external: !p.atByte('"') && !p.atByte('\'')}
	if !declared.external {
		start, end, err := p.quoted()
		if err != nil {
			return err
		}
		declared.text = p.src[start:end]
	}
	if p.items++; p.items > MaxItems {
		return p.document.errorAt(start, "the file declares more than the limit of %d entities", MaxItems)
	}
	if p.declared == nil {
		p.declared = map[string]entity{}
	}
	if _, again := p.declared[name]; !again && name != "" {
		p.declared[name] = declared
	}
	return p.skipDeclaration()
}

// value returns src[start:end] with its references replaced.
func (p *parser) value(start, end int) (string, error) {
	if !p.hasReference(start, end) {
		return p.src[start:end], nil
	}
	var out strings.Builder
	out.Grow(end - start)
	if err := p.expand(&out, p.src[start:end], 0); err != nil {
		return "", p.document.errorAt(p.nextAmpersand, "%v", err)
	}
	return out.String(), nil
}

// hasReference reports whether src[start:end] holds an "&". It remembers where
// the next one is, so that a file without any is searched only once. Ranges
// must therefore come in file order.
func (p *parser) hasReference(start, end int) bool {
	if p.nextAmpersand < start {
		p.nextAmpersand = len(p.src)
		if i := strings.IndexByte(p.src[start:], '&'); i >= 0 {
			p.nextAmpersand = start + i
		}
	}
	return p.nextAmpersand < end
}

func (p *parser) expand(out *strings.Builder, text string, depth int) error {
	for {
		plain, rest, found := strings.Cut(text, "&")
		out.WriteString(plain)
		if !found {
			return nil
		}
		end := 0
		for end < len(rest) && (isNameByte[rest[end]] || rest[end] == '#' || rest[end] == ':') {
			end++
		}
		if end == 0 || end == len(rest) || rest[end] != ';' {
			p.warnOnce(`an "&" that starts no reference is kept as it is`)
			out.WriteByte('&')
			text = rest
			continue
		}
		if pair, after, ok := surrogatePair(rest[:end], rest[end+1:]); ok {
			out.WriteRune(pair)
			text = after
			continue
		}
		if err := p.reference(out, rest[:end], depth); err != nil {
			return err
		}
		text = rest[end+1:]
	}
}

var predefined = map[string]byte{"amp": '&', "lt": '<', "gt": '>', "quot": '"', "apos": '\''}

func (p *parser) reference(out *strings.Builder, name string, depth int) error {
	if c, ok := predefined[name]; ok {
		return out.WriteByte(c)
	}
	if digits, ok := strings.CutPrefix(name, "#"); ok {
		return p.character(out, digits)
	}
	declared, ok := p.declared[name]
	// Charging each use a byte bounds the work for empty entities too.
	p.expanded += len(declared.text) + 1
	switch {
	case !ok:
		text := html.UnescapeString("&" + name + ";")
		if strings.HasSuffix(text, ";") {
			text = "&" + name + ";" // HTML would read "&notes;" as "¬es;"
		}
		p.warnOnce(fmt.Sprintf("entity &%s; is not declared, and is read as %q", clip(name), clip(text)))
		out.WriteString(text)
		return nil
	case declared.external:
		return fmt.Errorf("entity &%s; is external, and external entities are never opened", clip(name))
	case strings.Contains(declared.text, "<"):
		return fmt.Errorf("entity &%s; holds markup; only entities of text are supported", clip(name))
	case depth == MaxEntityDepth:
		return fmt.Errorf("entity &%s; is nested deeper than the limit of %d", clip(name), MaxEntityDepth)
	case p.expanded > MaxExpansion:
		return fmt.Errorf("entities expand to more than the limit of %d MiB", MaxExpansion>>20)
	}
	return p.expand(out, declared.text, depth+1)
}

// codePoint reads the digits of a character reference.
func codePoint(digits string) (code rune, ok bool) {
	base := 10
	if digits != "" && (digits[0] == 'x' || digits[0] == 'X') {
		digits, base = digits[1:], 16
	}
	number, err := strconv.ParseUint(digits, base, 31)
	return rune(number), err == nil && number <= utf8.MaxRune
}

// surrogatePair reads a reference, and one at the start of the text after it, as
// the two UTF-16 halves of one character. Some Java libraries write it so.
func surrogatePair(name, text string) (pair rune, after string, ok bool) {
	if name[0] != '#' || !strings.HasPrefix(text, "&#") {
		return 0, "", false
	}
	digits, after, closed := strings.Cut(text[len("&#"):], ";")
	high, _ := codePoint(name[1:])
	low, _ := codePoint(digits)
	pair = utf16.DecodeRune(high, low)
	return pair, after, closed && pair != utf8.RuneError
}

func (p *parser) character(out *strings.Builder, digits string) error {
	code, ok := codePoint(digits)
	if !ok {
		return fmt.Errorf("&#%s; is not a character", clip(digits))
	}
	if !utf8.ValidRune(code) {
		p.warnOnce(fmt.Sprintf("&#%s; is half of a surrogate pair, and is read as U+FFFD", clip(digits)))
	}
	out.WriteRune(code)
	return nil
}

func (p *parser) warnOnce(warning string) {
	if !p.warned {
		p.warned = true
		p.document.Warnings = append(p.document.Warnings, fmt.Sprintf("line %d: %s", p.document.line(p.nextAmpersand), warning))
	}
}
