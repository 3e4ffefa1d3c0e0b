package example

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"geostat/internal/geom"
)

func TestTheProjectIsTheSameEveryTime(t *testing.T) {
	if !reflect.DeepEqual(Files(), Files()) {
		t.Error("two projects differ")
	}
}

func TestFieldsHaveTheStatedCovariance(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	var gamma geom.Vec
	const fields, pairs = 30, 100
	for range fields {
		f := newField(random)
		for range pairs {
			q := geom.Vec{random.Float64(), random.Float64(), random.Float64()}.Scale(5000)
			here := f.at(fromLens(q))
			for axis := range gamma {
				var step geom.Vec
				step[axis] = ranges[axis] / 3
				gamma[axis] += math.Pow(f.at(fromLens(q.Add(step)))-here, 2) / (2 * fields * pairs)
			}
		}
	}
	for axis, got := range gamma {
		if want := 1 - math.Exp(-1); math.Abs(got-want) > 0.06 {
			t.Errorf("axis %d: gamma is %.3f at one scale, want %.3f", axis, got, want)
		}
	}
}

func TestTheAssaysAreAsTheReadmeSays(t *testing.T) {
	var cu, ni []float64
	c := drill(seed)
	for line := range strings.Lines(c.assay.String()) {
		fields := strings.Split(strings.TrimSpace(line), ",")
		copper, _ := strconv.ParseFloat(fields[3], 64)
		nickel, _ := strconv.ParseFloat(fields[4], 64)
		if fields[5] == ore && copper > 0 {
			cu, ni = append(cu, copper), append(ni, nickel)
		}
	}
	mean, r := stat.Mean(cu, nil), stat.Correlation(cu, ni, nil)
	if math.Abs(mean-0.9) > 0.05 || math.Abs(r-correlation) > 0.08 || stat.Skew(cu, nil) < 1 {
		t.Errorf("%d assays of ore have mean %g, correlation %g and skewness %g", len(cu), mean, r, stat.Skew(cu, nil))
	}
	var truth []float64
	for len(truth) < 4000 {
		var q geom.Vec
		for axis, radius := range lensRadii {
			q[axis] = radius * (2*c.random.Float64() - 1)
		}
		if p := fromLens(q); rockAt(p) == ore {
			copper, _ := c.deposit.assay(p, ore)
			truth = append(truth, copper)
		}
	}
	tonnes := fmt.Appendf(nil, "%.1f million tonnes at 3.0 t/m³ and about %.1f%% CU",
		3*4*math.Pi/3*lensRadii[0]*lensRadii[1]*lensRadii[2]/1e6, stat.Mean(truth, nil))
	if !bytes.Contains(Files()[0].Data, tonnes) {
		t.Errorf("the README does not say %s", tonnes)
	}
}

func TestTheWireframeFacesOutAndHoldsTheLens(t *testing.T) {
	volume := 0.0
	for _, f := range lensFacets(lensRadii) {
		volume += f[0].Sub(lensCentre).Dot(f[1].Sub(lensCentre).Cross(f[2].Sub(lensCentre))) / 6
	}
	if share := volume / (4 * math.Pi / 3 * lensRadii[0] * lensRadii[1] * lensRadii[2]); share < 0.985 || share > 1 {
		t.Errorf("the wireframe has %g of the volume of the ellipsoid", share)
	}
}
