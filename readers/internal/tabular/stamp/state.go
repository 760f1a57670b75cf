package stamp

// A State is all that the value of a cell depends on, beside the cell itself. Parsers in the
// same state can therefore share the cells of a column among them.
type State struct {
	dated, clocked, vague, overflowed bool

	// StandIns is the exception. It is set if the dates get stand-ins, which only one parser
	// can hand out.
	StandIns bool
}

// State returns what p has learnt from its cells so far.
func (p *Parser) State() State {
	if p.places != nil {
		return State{StandIns: true}
	}
	return State{dated: p.Dated, clocked: p.Clocked, vague: p.Vague, overflowed: p.Overflowed}
}

// Parser returns a new parser in the state s, which must not have StandIns.
func (s State) Parser() Parser {
	return Parser{Dated: s.dated, Clocked: s.clocked, Vague: s.vague, Overflowed: s.overflowed}
}
