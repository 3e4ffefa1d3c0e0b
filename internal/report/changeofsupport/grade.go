package changeofsupport

// Grade returns the grade of a block whose normal score is y.
func (b Blocks) Grade(y float64) float64 { return b.grade(y) }
