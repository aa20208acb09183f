package query

// Wide returns shapes over GetTasks(): macros, constructions and comparisons,
// each without a literal task and, in the categories that end in ".task", with one.
func Wide() []*Shape {
	mandatory := func() *Node { return keep(alwaysOccurs, own()) }
	optional := func() *Node { return node(Except, own(), mandatory()) }
	contested := func() *Node { return related(conflict, Any, own(), own()) }
	first := func() *Node { return related(totalCausal, All, own(), own()) }

	var c catalogue
	c.add("macro",
		macro(alwaysOccurs, All, own()),
		macro(conflict, Any, own(), own()),
		macro(totalCausal, Some, own(), own()),
		macro(canCooccur, All, own(), own()))
	c.add("macro.task",
		macro(totalCausal, All, task(), own()),
		macro(conflict, Any, task(), own()),
		macro(cooccur, Some, tasks(2), own()),
		macro(totalConcurrent, Each, own(), tasks(2)))
	c.add("construction",
		macro(totalCausal, All, mandatory(), optional()),
		macro(alwaysOccurs, Any, first()),
		macro(totalConcurrent, Any, mandatory(), contested()),
		macro(cooccur, Each, first(), mandatory()))
	c.add("construction.task",
		member(first()),
		member(node(Union, contested(), first())),
		macro(alwaysOccurs, All, related(totalCausal, All, own(), tasks(1))),
		macro(conflict, Any, related(cooccur, Any, own(), tasks(1)), own()))
	c.add("comparison",
		node(ProperSubset, mandatory(), keep(canOccur, own())),
		node(Overlaps, first(), optional()),
		node(Equals, contested(), optional()),
		node(Subset, node(Intersect, first(), mandatory()), related(cooccur, All, own(), own())))
	c.add("comparison.task",
		node(Equals, related(cooccur, All, own(), tasks(1)), mandatory()),
		node(Subset, related(totalConcurrent, All, own(), tasks(1)), mandatory()),
		node(Subset, tasks(2), mandatory()),
		node(Overlaps, related(conflict, Any, own(), tasks(2)), optional()))
	return c.shapes
}
