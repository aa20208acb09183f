package xmltree

import "strings"

// A parser is the scratch state of one parse, and owns the tree's memory.
type parser struct {
	document *Document
	src      string
	pos      int
	// nextAmpersand is the offset of the next "&". See [parser.hasReference].
	nextAmpersand int
	// exhausted is set if an error was due to the end of the file.
	exhausted bool
	items     int
	lineMark  struct{ offset, breaks int }

	elements slab[Element]
	attrs    slab[Attr]
	children slab[*Element]

	// open holds the elements whose end tag is awaited. The three stacks after
	// it hold their children, their text and the prefixes that they rebound.
	open         []frame
	openChildren []*Element
	openText     []byte
	shadowed     []binding

	tagAttrs     []Attr
	defaultSpace string
	prefixes     map[string]string
	entities
}

// A frame is an open element, with the heights of the stacks when it began.
type frame struct {
	element                  *Element
	tag                      string
	children, text, shadowed int
}

type binding struct{ prefix, space string }

func (p *parser) reset() {
	p.elements.reset()
	p.attrs.reset()
	p.children.reset()
	clear(p.prefixes)
	*p = parser{
		elements: p.elements, attrs: p.attrs, children: p.children, prefixes: p.prefixes,
		open: emptied(p.open), openChildren: p.openChildren[:0], openText: p.openText[:0],
		shadowed: emptied(p.shadowed), tagAttrs: emptied(p.tagAttrs),
	}
}

func emptied[T any](s []T) []T {
	clear(s[:cap(s)])
	return s[:0]
}

func (p *parser) parse() error {
	if err := p.prolog(); err != nil {
		return err
	}
	if err := p.startTag(); err != nil {
		return err
	}
	for len(p.open) > 0 {
		if err := p.content(); err != nil {
			return err
		}
	}
	p.document.Root = p.openChildren[0]
	return p.epilog()
}

// content reads any text and the markup that follows it.
func (p *parser) content() error {
	rest := p.src[p.pos:]
	length := 0
	if rest == "" || rest[0] != '<' {
		length = strings.IndexByte(rest, '<')
	}
	if length < 0 || length+1 == len(rest) {
		top := p.open[len(p.open)-1]
		return p.truncated("<%s> of line %d is closed", clip(top.tag), top.element.Line())
	}
	if length > 0 {
		text, err := p.value(p.pos, p.pos+length)
		if err != nil {
			return err
		}
		p.addText(text)
		p.pos += length
	}
	switch rest[length+1] {
	case '/':
		return p.endTag()
	case '!', '?':
		if p.at("<![CDATA[") {
			text, err := p.through("<![CDATA[", "]]>", "a CDATA section")
			p.addText(text)
			return err
		}
		return p.skipCommentOrInstruction()
	}
	return p.startTag()
}

// addText leaves the first piece of an element's text in the source, and
// gathers it on the stack only once there is a second.
func (p *parser) addText(text string) {
	top := &p.open[len(p.open)-1]
	switch e := top.element; {
	case len(p.openText) > top.text:
		p.openText = append(p.openText, text...)
	case e.Text != "":
		p.openText = append(append(p.openText, e.Text...), text...)
	default:
		e.Text = trimLeft(text)
	}
}

func (p *parser) startTag() error {
	start := p.pos
	p.pos++
	prefix, local := p.name()
	if local == "" {
		return p.expected("an element name after \"<\"")
	}
	if len(p.open) == MaxDepth {
		return p.document.errorAt(start, "elements are nested deeper than the limit of %d", MaxDepth)
	}
	e := &p.elements.take(1)[0]
	e.Name, e.document, e.offset = local, p.document, start
	p.openChildren = append(p.openChildren, e)
	tag, shadowed := p.src[start+1:p.pos], len(p.shadowed)
	if !p.atByte('>') {
		if err := p.attributes(e); err != nil {
			return err
		}
	}
	if p.items += 1 + len(e.Attrs); p.items > MaxItems {
		return p.document.errorAt(start, "the file has more than the limit of %d elements and attributes", MaxItems)
	}
	e.Space = p.space(prefix)
	switch {
	case p.atByte('>'):
		p.pos++
		p.open = append(p.open, frame{e, tag, len(p.openChildren), len(p.openText), shadowed})
	case p.at("/>"):
		p.pos += 2
		p.unbind(shadowed)
	default:
		return p.expected("an attribute or the end of <" + clip(tag) + ">")
	}
	return nil
}

func (p *parser) attributes(e *Element) error {
	attrs := p.tagAttrs[:0]
	for {
		p.skipSpace()
		start := p.pos
		prefix, local := p.name()
		if local == "" {
			p.pos = start
			break
		}
		value, err := p.attributeValue()
		switch {
		case err != nil:
			return err
		case prefix == "xmlns":
			p.bind(local, value)
			continue
		case local == "xmlns":
			p.bind("", value)
			continue
		case len(attrs) == MaxAttributes:
			return p.document.errorAt(start, "an element has more than the limit of %d attributes", MaxAttributes)
		}
		for i := range attrs {
			if a := &attrs[i]; a.Name == local && a.Space == prefix && a.Value != value {
				return p.document.errorAt(start, "attribute %s has two values", clip(local))
			}
		}
		attrs = append(attrs, Attr{local, prefix, value})
	}
	// A prefix may be declared after its first use in the tag.
	for i := range attrs {
		if a := &attrs[i]; a.Space != "" {
			a.Space = p.space(a.Space)
		}
	}
	e.Attrs, p.tagAttrs = p.attrs.clone(attrs), attrs
	return nil
}

func (p *parser) attributeValue() (string, error) {
	p.skipSpace()
	if !p.atByte('=') {
		return "", p.expected(`"=" after the attribute name`)
	}
	p.pos++
	p.skipSpace()
	start, end, err := p.quoted()
	if err != nil {
		return "", err
	}
	return p.value(start, end)
}

func (p *parser) endTag() error {
	top := &p.open[len(p.open)-1]
	start := p.pos
	p.pos += len("</")
	if end := p.pos + len(top.tag); end < len(p.src) && p.src[end] == '>' && p.src[p.pos:end] == top.tag {
		p.pos = end
	} else {
		p.name()
		tag := p.src[start+len("</") : p.pos]
		p.skipSpace()
		if !p.atByte('>') {
			return p.expected(`">" after </` + clip(tag))
		}
		if tag != top.tag {
			return p.document.errorAt(start, "</%s> does not close <%s> of line %d", clip(tag), clip(top.tag), top.element.Line())
		}
	}
	p.pos++

	e := top.element
	if len(p.openChildren) > top.children {
		e.Children = p.children.clone(p.openChildren[top.children:])
		p.openChildren = p.openChildren[:top.children]
	}
	if len(p.openText) > top.text {
		e.Text = string(p.openText[top.text:])
		p.openText = p.openText[:top.text]
	}
	if e.Text != "" {
		e.Text = trimSpace(e.Text)
	}
	p.unbind(top.shadowed)
	p.open = p.open[:len(p.open)-1]
	return nil
}

func (p *parser) space(prefix string) string {
	if prefix == "" {
		return p.defaultSpace
	}
	if space := p.prefixes[prefix]; space != "" {
		return space
	}
	return prefix
}

func (p *parser) bind(prefix, space string) {
	p.items++
	p.shadowed = append(p.shadowed, binding{prefix, p.space(prefix)})
	p.setSpace(prefix, space)
}

// unbind restores the bindings that were shadowed since the stack had the given height.
func (p *parser) unbind(height int) {
	for len(p.shadowed) > height {
		last := p.shadowed[len(p.shadowed)-1]
		p.shadowed = p.shadowed[:len(p.shadowed)-1]
		p.setSpace(last.prefix, last.space)
	}
}

func (p *parser) setSpace(prefix, space string) {
	if prefix == "" {
		p.defaultSpace = space
	} else {
		p.prefixes[prefix] = space
	}
}
