package legacy

import (
	"geostat/internal/cli/kriging"
	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/sample"
)

type observations struct {
	set   *sample.Set
	table *table.Table
	reach []geom.Vec
}

func (o *observations) readEnds() (err error) {
	o.reach, err = kriging.ReadEnds(o.table, o.set)
	return err
}
