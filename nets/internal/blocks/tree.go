// Package blocks recognises a net that is built from nested blocks, and returns
// its process tree.
//
// It shrinks the net by rules that each replace one block by one node, which
// remembers the block as a tree. Read backwards, each rule refines a node of a
// safe and sound net into a block with one way in and one way out, which keeps
// the net safe and sound. So a net that shrinks to one node is sound, and its
// runs are those of the tree. No marking is looked at.
//
// The rules for sequence, choice, parallelism and loops take constant time each.
// The two for the nets by which mining tools write inclusive choice and
// interleaving take a pass over the net for each level to which those are nested.
package blocks

// An Operator says how a block runs its parts. Whatever comes before a block
// causes all of its events, and they cause whatever comes after it.
type Operator uint8

// The operators.
const (
	// Silent has no visible event.
	Silent Operator = iota
	// Task is one firing of a visible transition.
	Task
	// Sequence runs Left and then Right.
	Sequence
	// Choice runs one of the two.
	Choice
	// Parallel runs both concurrently.
	Parallel
	// Inclusive runs one of the two, or both concurrently.
	Inclusive
	// Interleaved runs one after the other, in either order. Where more than two
	// blocks are interleaved, nesting these leaves out some orders, but keeps
	// both orders of any two. No two of such blocks have a label in common.
	Interleaved
	// Loop runs Left, and then any number of times Right and Left again.
	Loop
)

// A Block is a node of a process tree.
type Block struct {
	Operator Operator
	// Left and Right are the numbers of the parts. For a Task, Left is the transition.
	Left, Right int32
}

// A Tree lists its blocks, each after its parts, so that the root is the last.
type Tree []Block

// A part is a block as the rules build it. Its leaves are all places and transitions.
type part struct {
	Block
	isVisible bool
}

func (r *Recognizer) join(operator Operator, left, right int32) int32 {
	r.parts = append(r.parts, part{Block{operator, left, right}, r.parts[left].isVisible || r.parts[right].isVisible})
	return int32(len(r.parts) - 1)
}

// eachLeaf calls visit with each place and transition of the part, by its number as a node.
func (r *Recognizer) eachLeaf(at int32, visit func(node int32)) {
	for ; r.parts[at].Operator > Task; at = r.parts[at].Left {
		r.eachLeaf(r.parts[at].Right, visit)
	}
	r.meter.Work(8)
	visit(at)
}

// emit adds a part to the tree, without needless silent blocks. It balances
// chains of one operator, so that a long sequence makes a shallow tree.
func (r *Recognizer) emit(at int32) int32 {
	p := r.parts[at]
	switch {
	case !p.isVisible:
		return r.add(Block{Operator: Silent})
	case p.Operator == Task:
		return r.add(p.Block)
	case p.Operator == Loop:
		return r.add(Block{Loop, r.emit(p.Left), r.emit(p.Right)})
	}
	from := len(r.chain)
	r.appendChain(at, p.Operator)
	root := r.emitChain(p.Operator, from, len(r.chain))
	r.chain = r.chain[:from]
	return root
}

func (r *Recognizer) appendChain(at int32, operator Operator) {
	switch p := r.parts[at]; {
	case p.isVisible && p.Operator == operator:
		r.appendChain(p.Left, operator)
		r.appendChain(p.Right, operator)
	case p.isVisible || operator == Choice || operator == Inclusive:
		r.chain = append(r.chain, at)
	}
}

func (r *Recognizer) emitChain(operator Operator, from, to int) int32 {
	if to-from == 1 {
		return r.emit(r.chain[from])
	}
	middle := (from + to) / 2
	return r.add(Block{operator, r.emitChain(operator, from, middle), r.emitChain(operator, middle, to)})
}

func (r *Recognizer) add(b Block) int32 {
	r.tree = append(r.tree, b)
	return int32(len(r.tree) - 1)
}
