package signavio

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// maxDepth is the nesting of shapes. The elements made of them stay within [xmltree.MaxDepth].
const maxDepth = 100

// A parser reads shapes token by token, which gives each its line and skips
// the nine tenths of a file that are colours, fonts and empty properties.
type parser struct {
	*jsontext.Decoder
	text []byte
	// breaks counts the line breaks before counted.
	breaks, counted int
	shapes          int
}

func parse(text []byte) (*shape, error) {
	p := &parser{text: text}
	p.Decoder = jsontext.NewDecoder(bytes.NewBuffer(text), jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true))
	canvas, err := p.shape(0)
	switch {
	case err != nil:
		return nil, p.located(err)
	case canvas.stencil == "" && canvas.namespace == "":
		return nil, ErrNoDiagram
	case len(bytes.Trim(text[p.InputOffset():], " \t\r\n\x00\x1a")) > 0:
		return nil, p.located(errors.New("text follows the diagram"))
	}
	return canvas, nil
}

// located puts the line and the column before a cause.
func (p *parser) located(err error) error {
	offset := p.InputOffset()
	if syntax, ok := errors.AsType[*jsontext.SyntacticError](err); ok {
		offset, err = syntax.ByteOffset, syntax.Err
	}
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
		offset, err = int64(len(p.text)), errors.New("the JSON ends before the diagram does")
	}
	before := p.text[:min(int(offset), len(p.text))]
	return &xmltree.Error{
		Line:   1 + bytes.Count(before, []byte("\n")),
		Column: 1 + utf8.RuneCount(before[bytes.LastIndexByte(before, '\n')+1:]),
		Cause:  fmt.Sprint(err),
	}
}

// line returns that of the last token.
func (p *parser) line() int {
	offset := int(p.InputOffset())
	p.breaks += bytes.Count(p.text[p.counted:offset], []byte("\n"))
	p.counted = offset
	return p.breaks + 1
}

func (p *parser) shape(depth int) (*shape, error) {
	p.shapes++
	switch {
	case depth > maxDepth:
		return nil, fmt.Errorf("shapes are nested deeper than the limit of %d", maxDepth)
	case p.shapes > reading.MaxNodes:
		return nil, fmt.Errorf("the diagram has more than the limit of %d shapes", reading.MaxNodes)
	}
	s := &shape{}
	return s, p.object(func(name []byte) error {
		if s.line == 0 {
			s.line = p.line()
		}
		return p.member(s, name, depth)
	})
}

func (p *parser) member(s *shape, name []byte, depth int) (err error) {
	switch string(name) {
	case "resourceId":
		s.id, err = p.scalar()
	case "stencil":
		s.stencil, err = p.field("id")
	case "stencilset":
		s.namespace, err = p.field("namespace")
	case "language":
		s.language, err = p.scalar()
	case "target":
		s.targetID, err = p.field("resourceId")
	case "properties":
		err = p.object(func(name []byte) error { return p.property(s, name) })
	case "bounds":
		err = p.bounds(s)
	case "outgoing":
		err = p.array(func() error {
			id, err := p.field("resourceId")
			s.outgoing = append(s.outgoing, id)
			return err
		})
	case "dockers":
		err = p.array(func() error {
			point, err := p.point()
			s.dockers = append(s.dockers, point)
			return err
		})
	case "childShapes":
		if kind := p.PeekKind(); kind == '{' || kind == '"' {
			return errors.New(`"childShapes" is not a list`)
		}
		err = p.array(func() error {
			child, err := p.shape(depth + 1)
			s.children = append(s.children, child)
			return err
		})
	default:
		err = p.SkipValue()
	}
	return err
}

// properties are those that bear on the translation, besides the translated names.
var properties = func() map[string]string {
	known := map[string]string{}
	for name := range strings.FieldsSeq(`name title text entry isexecutable adhoc adhocprocess resources
		tasktype callacitivity callactivity instantiate isforcompensation startquantity completionquantity
		looptype testbefore loopmaximum loopcardinality loopdatainput completioncondition isadhoc adhocordering isatransaction
		isinterrupting boundarycancelactivity boundarycancelactivity2 eventtype timecycle activityref waitforcompletion
		errorname errorcode escalationname escalationcode signalname messagename conditiontype conditionexpression script
		iscollection informationflow numberoftokens label guard`) {
		known[name] = name
	}
	return known
}()

func (p *parser) property(s *shape, name []byte) error {
	key, known := properties[string(name)]
	if !known && (bytes.HasPrefix(name, []byte("name_")) || bytes.HasPrefix(name, []byte("title_"))) {
		key, known = string(name), true
	}
	if !known {
		return p.SkipValue()
	}
	value, err := p.scalar()
	if value = strings.TrimSpace(value); value != "" {
		s.properties = append(s.properties, property{key, value})
	}
	return err
}

func (p *parser) bounds(s *shape) error {
	var far nets.Point
	err := p.object(func(name []byte) (err error) {
		switch string(name) {
		case "upperLeft":
			s.at, err = p.point()
		case "lowerRight":
			far, err = p.point()
		default:
			err = p.SkipValue()
		}
		return err
	})
	s.size = nets.Point{X: max(far.X-s.at.X, 0), Y: max(far.Y-s.at.Y, 0)}
	return err
}

func (p *parser) point() (nets.Point, error) {
	var x, y string
	err := p.object(func(name []byte) (err error) {
		switch string(name) {
		case "x":
			x, err = p.scalar()
		case "y":
			y, err = p.scalar()
		default:
			err = p.SkipValue()
		}
		return err
	})
	return flow.ParsePoint(x, y), err
}

// field returns one member of an object.
func (p *parser) field(wanted string) (value string, err error) {
	err = p.object(func(name []byte) (err error) {
		if string(name) != wanted {
			return p.SkipValue()
		}
		value, err = p.scalar()
		return err
	})
	return value, err
}

// scalar returns the text of a string, "" for null, and the JSON of any other
// value. Versions of Signavio differ in whether they quote numbers, flags and lists.
func (p *parser) scalar() (string, error) {
	switch p.PeekKind() {
	case '"':
		token, err := p.ReadToken()
		return token.String(), err
	case 'n':
		return "", p.SkipValue()
	}
	value, err := p.ReadValue()
	return string(value), err
}

// object calls member with each name, for it to read the value. The name is
// valid until it does. Any other value counts as an empty object.
func (p *parser) object(member func(name []byte) error) error {
	return p.sequence('{', '}', func() error {
		name, err := p.ReadValue()
		if err != nil {
			return err
		}
		return member(name[1 : len(name)-1])
	})
}

func (p *parser) array(element func() error) error { return p.sequence('[', ']', element) }

func (p *parser) sequence(opening, closing jsontext.Kind, next func() error) error {
	if p.PeekKind() != opening {
		return p.SkipValue()
	}
	_, err := p.ReadToken()
	for err == nil && p.PeekKind() != closing {
		err = next()
	}
	if err == nil {
		_, err = p.ReadToken()
	}
	return err
}

func number(v float32) string { return strconv.FormatFloat(float64(v), 'f', -1, 32) }
