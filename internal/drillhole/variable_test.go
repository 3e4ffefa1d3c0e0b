package drillhole

import (
	"strings"
	"testing"
)

func TestNamesOfDensities(t *testing.T) {
	for want, names := range map[bool]string{
		true:  "sg,s.g.,sg_calc,density,bulk density,bulkdens,dens_t,densidad,densité,bd,dbd,specific_gravity,d (t/m3)",
		false: "s,ag,ag_gpt,au g/t,mgo,sb,rh,pb_pct,cd,s_grade,sn,condensate,au_g/m3,sn (kg/m3)",
	} {
		for name := range strings.SplitSeq(names, ",") {
			if densityName().MatchString(name) != want {
				t.Errorf("%s: got %t", name, !want)
			}
		}
	}
}
