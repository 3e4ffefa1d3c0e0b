package selectcmd

import (
	"cmp"
	"slices"

	"geostat/internal/blockmodel"
	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/format/output"
	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/region"
)

// holdsBlocks tells blocks from samples by their sides in plan. Shifts or errors under such names are not all positive.
func holdsBlocks(r *blockmodel.Reader) bool {
	sides, err := r.SideColumns()
	if err != nil || sides[0] < 0 || sides[1] < 0 {
		return false
	}
	for batch, err := range r.Table.Batches(table.Scan{Columns: sides[:2], Brief: true}) {
		for row := 0; err == nil && row < batch.Len(); row++ { // the copy of the rows meets any error again
			for _, col := range sides[:2] {
				if side, ok := batch.Number(row, col); ok && side <= 0 {
					return false
				}
			}
		}
	}
	return true
}

func (o *options) readBlocks(a *cli.App, r *blockmodel.Reader) (b *blockmodel.Blocks, err error) {
	dim := r.Dim()
	if o.columns.X+o.columns.Y+o.columns.Z != "" {
		if _, _, dim, err = locate(r.Table, o.columns); err != nil {
			return nil, err
		}
	}
	if b, err = r.Targets(dim); err != nil {
		return nil, err
	}
	input.CheckRotation(a, b)
	if a.Print(b.Log); len(o.size) == 0 && b.Sizes == nil {
		return nil, blockmodel.NoSides.Wrap(b.Errorf(-1, "", "the rows have no sides, so they have no share inside"))
	} else if len(o.size) == 0 {
		return b, nil
	}
	size, err := cli.Lengths("size", o.size, dim)
	if b.Sizes == nil {
		b.Sizes = slices.Repeat([]geom.Vec{size}, len(b.Centres))
		a.Print(b.CheckTilt())
	}
	differ := slices.ContainsFunc(b.Sizes, func(own geom.Vec) bool { return own != size })
	return b, cmp.Or(err, a.RefuseIf(differ, "to "+b.Name()+", whose blocks have other sizes of their own", "size"))
}

// runPartial multiplies each block's fraction by its share in the region, and leaves out the blocks that have none.
func (o *options) runPartial(a *cli.App, path string) error {
	reader, err := input.OpenBlocks(a, path, &o.file)
	if err != nil {
		return err
	}
	defer reader.Table.Close()
	reader.Coordinates = o.columns
	b, err := o.readBlocks(a, reader)
	if err != nil {
		return err
	}
	r, err := input.ReadRegion(a, &o.region, &o.file.TableFlags, b.Dim)
	if err != nil {
		return err
	}
	boxes := region.Blocks{
		Name: b.Name(), Centres: b.Centres, Sizes: b.Sizes, Fractions: b.Fractions, Rotation: b.Rotation,
	}
	a.Advise(cli.Remedies{region.CutAgain: "if so, start from the model as it was before that cut"})
	shares, log := r.Shares(boxes, o.outside, a.Threads)
	a.Print(log)
	columns := slices.Clone(b.Table.Header)
	usual, ok := b.Table.Find("fraction")
	if !ok {
		columns, usual = append(columns, "fraction"), len(columns)
	}
	named, _, _ := reader.FractionColumn() // it changes too, so that the next command may read either
	return a.CopyRows(b.Table, columns, func(row int, cells []output.Cell) bool {
		fraction := shares[row]
		if b.Fractions != nil {
			fraction *= b.Fractions[row]
		}
		if cells[usual] = output.Num(fraction); named >= 0 {
			cells[named] = cells[usual]
		}
		return shares[row] > 0
	})
}
