package xmltree

// New returns an element that stands for something on a line of a file that is
// not XML. The attributes are names and values in turn; empty ones are left out.
func New(name string, line int, attributes ...string) *Element {
	e := &Element{Name: name, Attrs: make([]Attr, 0, len(attributes)/2), offset: line}
	for i := 0; i < len(attributes); i += 2 {
		e.Set(attributes[i], attributes[i+1])
	}
	return e
}

// Add appends a child, as from [New], on the line of its parent.
func (e *Element) Add(name string, attributes ...string) *Element {
	return e.Append(New(name, e.Line(), attributes...))
}

// Append appends a child, and returns it.
func (e *Element) Append(child *Element) *Element {
	e.Children = append(e.Children, child)
	return child
}

// Set adds an attribute, unless its value is empty.
func (e *Element) Set(name, value string) {
	if value != "" {
		e.Attrs = append(e.Attrs, Attr{Name: name, Value: value})
	}
}
