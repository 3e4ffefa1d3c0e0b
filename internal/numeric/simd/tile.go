package simd

// Tile is a square of eight rows.
type Tile = [Width]Lanes

// UpdateTile subtracts aᵀb from c: c[i] -= Σ a[k][i] b[k].
func UpdateTile(c *Tile, a, b []Lanes) {
	if len(a) > 0 {
		updateTile(c, a, b[:len(a)])
	}
}

// SolveTile is one step of the forward substitution Uᵀx = b, for the eight right-hand sides in b's lanes.
// u holds eight columns of U down to the diagonal, where it has the reciprocals. The last eight of the first
// len(u) rows of b are solved for; the rows before them are solved already.
func SolveTile(u, b []Lanes) {
	_ = u[Width-1]
	solveTile(u, b[:len(u)])
}

func updateTileGo(c *Tile, a, b []Lanes) {
	for i := range c {
		c0, c1, c2, c3, c4, c5, c6, c7 := c[i][0], c[i][1], c[i][2], c[i][3], c[i][4], c[i][5], c[i][6], c[i][7]
		for k := range a {
			f, row := a[k][i], &b[k]
			c0, c1, c2, c3 = c0-f*row[0], c1-f*row[1], c2-f*row[2], c3-f*row[3]
			c4, c5, c6, c7 = c4-f*row[4], c5-f*row[5], c6-f*row[6], c7-f*row[7]
		}
		c[i] = Lanes{c0, c1, c2, c3, c4, c5, c6, c7}
	}
}

func solveTileGo(u, b []Lanes) {
	done := len(u) - Width
	c, diagonal := (*Tile)(b[done:]), (*Tile)(u[done:])
	updateTileGo(c, u[:done], b)
	for i := range c {
		for lane := range c[i] {
			c[i][lane] *= diagonal[i][i]
			for j := i + 1; j < Width; j++ {
				c[j][lane] -= diagonal[i][j] * c[i][lane]
			}
		}
	}
}
