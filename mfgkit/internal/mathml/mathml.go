// Package mathml turns the everyday part of TeX into MathML, which browsers draw
// without scripts, fonts or a network.
package mathml

import (
	"fmt"
	"html"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// maxTokens bounds the work, and with it the depth of recursion.
const maxTokens = 10_000

var token = regexp.MustCompile(`\\(?:text|mathrm|operatorname|begin|end|label)\{[^{}]*\}|\\[A-Za-z]+|\\.|[0-9]+(?:\.[0-9]+)?|\S`)

// Render returns the element for a formula. One that uses what this package does
// not know comes back as its source, in a code element.
func Render(tex string, display bool) string {
	p := &parser{tokens: token.FindAllString(tex, maxTokens)}
	body := p.row()
	if p.failed || len(p.tokens) > 0 || len(tex) > maxTokens {
		return "<code>" + html.EscapeString(tex) + "</code>"
	}
	if display {
		return `<math display="block">` + body + "</math>"
	}
	return "<math>" + body + "</math>"
}

type parser struct {
	tokens []string
	failed bool
}

func (p *parser) peek() string {
	if len(p.tokens) == 0 || p.failed {
		return ""
	}
	return p.tokens[0]
}

func (p *parser) next() string {
	first := p.peek()
	if p.failed = first == ""; !p.failed {
		p.tokens = p.tokens[1:]
	}
	return first
}

func (p *parser) expect(want string) {
	if p.next() != want {
		p.failed = true
	}
}

func element(tag string, children ...string) string {
	name, _, _ := strings.Cut(tag, " ")
	return "<" + tag + ">" + strings.Join(children, "") + "</" + name + ">"
}

func leaf(tag, text string) string { return element(tag, html.EscapeString(text)) }

// row reads up to the end of a group or a cell.
func (p *parser) row() string {
	var items []string
	for !slices.Contains([]string{"", "}", "&", `\\`, `\right`}, p.peek()) && !strings.HasPrefix(p.peek(), `\end`) {
		items = append(items, p.scripted())
	}
	return element("mrow", items...)
}

func (p *parser) scripted() string {
	first := p.peek()
	base, scripts := p.atom(), map[string]string{}
	for p.peek() == "^" || p.peek() == "_" {
		mark := p.next()
		scripts[mark] = p.argument()
	}
	tags := [...]string{"msub", "msup", "msubsup"}
	if slices.Contains(withLimits, first) {
		tags = [...]string{"munder", "mover", "munderover"}
	}
	switch {
	case len(scripts) == 2:
		base = element(tags[2], base, scripts["_"], scripts["^"])
	case scripts["_"] != "":
		base = element(tags[0], base, scripts["_"])
	case scripts["^"] != "":
		base = element(tags[1], base, scripts["^"])
	}
	if isFunction := slices.Contains(functions, first) || strings.HasPrefix(first, `\operatorname`); isFunction && p.peek() != "(" {
		base += `<mspace width="0.17em"></mspace>`
	}
	return base
}

// argument is an atom, but of a number only its first digit.
func (p *parser) argument() string {
	if first := p.peek(); len(first) > 1 && unicode.IsDigit(rune(first[0])) {
		p.tokens[0] = first[1:]
		return leaf("mn", first[:1])
	}
	return p.atom()
}

func (p *parser) atom() string {
	first := p.next()
	command, text, _ := strings.Cut(strings.TrimSuffix(first, "}"), "{")
	switch {
	case p.failed || command == `\label` || first == `\nonumber` || first == `\notag` || first == `\displaystyle`:
		return ""
	case alphabets[first] != nil:
		return p.styled(alphabets[first])
	case first == "{":
		defer p.expect("}")
		return p.row()
	case first == `\frac` || first == `\tfrac` || first == `\dfrac`:
		return element("mfrac", p.argument(), p.argument())
	case first == `\sqrt` && p.peek() != "[":
		return element("msqrt", p.argument())
	case first == `\left`:
		opening, body := p.fence(), p.row()
		p.expect(`\right`)
		return element("mrow", opening, body, p.fence())
	case command == `\begin`:
		return p.table(text)
	case command == `\text`:
		return leaf("mtext", strings.ReplaceAll(text, " ", "\u00a0"))
	case command == `\mathrm` || command == `\operatorname`:
		return leaf(`mi mathvariant="normal"`, text)
	case accents[first] != "":
		return element(`mover accent="true"`, p.argument(), leaf("mo", accents[first]))
	case spaces[first] != 0:
		return fmt.Sprintf(`<mspace width="%gem"></mspace>`, spaces[first])
	}
	return p.symbol(first)
}

// styled reads one letter, in braces or not, and takes its form from an alphabet.
func (p *parser) styled(alphabet map[string]string) string {
	if p.peek() == "{" {
		p.next()
		defer p.expect("}")
	}
	letter := alphabet[p.next()]
	p.failed = p.failed || letter == ""
	return leaf(`mi mathvariant="normal"`, letter)
}

func (p *parser) symbol(name string) string {
	switch letter := []rune(name)[0]; {
	case slices.Contains(functions, name):
		return leaf("mi", name[1:])
	case letters[name] != "" && !unicode.IsLower([]rune(letters[name])[0]):
		return leaf(`mi mathvariant="normal"`, letters[name])
	case letters[name] != "":
		return leaf("mi", letters[name])
	case operators[name] != "":
		return leaf(`mo stretchy="false"`, operators[name])
	case strings.ContainsRune(`\}^_&`, letter):
		p.failed = true
	case unicode.IsDigit(letter):
		return leaf("mn", name)
	case unicode.IsLetter(letter) || letter == '|' || letter == '/':
		return leaf("mi", name)
	}
	return leaf(`mo stretchy="false"`, name)
}

func (p *parser) fence() string {
	name := p.next()
	if name == "." {
		return ""
	}
	if operators[name] != "" {
		name = operators[name]
	}
	return leaf("mo", name)
}

func (p *parser) table(environment string) string {
	fences, known := environments[strings.TrimSuffix(environment, "*")]
	aligns := strings.HasPrefix(environment, "align") || strings.HasPrefix(environment, "eqnarray") || environment == "split"
	var rows, cells []string
	for separator := ""; !p.failed && separator != `\end{`+environment+"}"; {
		tag := "mtd"
		if aligns || environment == "cases" {
			side := map[bool]string{true: "right", false: "left"}[aligns && len(cells)%2 == 0]
			tag = fmt.Sprintf(`mtd style="text-align:%[1]s;text-align:-webkit-%[1]s;padding:.2em .1em"`, side)
		}
		cells = append(cells, element(tag, p.row()))
		if separator = p.next(); separator != "&" {
			rows, cells = append(rows, element("mtr", cells...)), nil
		}
	}
	p.failed = p.failed || !known
	return element("mrow", leaf("mo", fences[0]), element(`mtable displaystyle="true"`, rows...), leaf("mo", fences[1]))
}
