package simulate

import (
	"fmt"
	"math"
	"math/rand/v2"

	"geostat/internal/diag"
	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/numeric"
	"geostat/internal/numeric/parallel"
	"geostat/internal/numeric/simd"
)

// The bands a structure that are enough.
const (
	DefaultBands = 1000 // for a picture to show no streaks
	BlockBands   = 400  // for means over blocks, which hide the finest texture
)

// MaxBands bounds the bands of all the structures and realisations together. Each takes 40 bytes.
const MaxBands = 50_000_000

const fewerAtATime = "run fewer at a time, with other seeds"

// Field holds independent realisations of one variable or several, with mean 0. It is safe for concurrent use.
type Field struct {
	realisations []realisation
	variables    int
}

// realisation is a sum of independent factors and noises, each of which enters every variable with some loading.
type realisation struct {
	factors []factor
	noises  [][]float64 // the loadings of each
	key     uint64      // of the noises
}

type factor struct {
	loadings []float64
	waves    []simd.Wave // in the mine's coordinates
	gradient geom.Vec
	offset   float64
}

// NewField draws the bands of a realisation of each model, in a space of dim dimensions. The models are of the same
// variables.
func NewField(models []*model.Set, dim, bands int, seed uint64, threads int) (*Field, error) {
	if bands < 1 || len(models) < 1 {
		return nil, diag.Invalidf("the numbers of bands and of realisations must be at least 1")
	}
	spectra, total, err := spectraOf(models, bands)
	for r := 0; r < len(models) && err == nil; r++ {
		if r == 0 || models[r] != models[r-1] {
			err = models[r].Pairs[0][0].CheckDim(dim)
		}
	}
	if err != nil {
		return nil, err
	}
	if total > MaxBands {
		return nil, fmt.Errorf("%d realisations of %.0f bands are over the limit of %d in all; %s",
			len(models), total/float64(len(models)), MaxBands, fewerAtATime)
	}
	f := &Field{realisations: make([]realisation, len(models)), variables: len(models[0].Pairs)}
	parallel.For(threads, len(models), func(_, r int) {
		one, set := &f.realisations[r], models[r]
		one.key = mix(mix(seed) + uint64(r))
		for n, s := range set.Pairs[0][0].Structures {
			rng, spectrum := rand.New(rand.NewPCG(one.key, mix(uint64(n)))), spectra[s.Shape]
			if f.variables == 1 { // its structures make one factor
				if n == 0 {
					one.factors = []factor{{loadings: []float64{1}}}
				}
				one.factors[0].addBands(s, spectrum, dim, bands*spectrum.bands, rng)
				continue
			}
			s.Sill = 1
			for _, loadings := range sillFactors(set, n) {
				one.factors = append(one.factors, factor{loadings: loadings})
				one.factors[len(one.factors)-1].addBands(s, spectrum, dim, bands*spectrum.bands, rng)
			}
		}
		one.noises = factorise(coefficients(set, func(m *model.Model) float64 {
			white := m.Nugget
			for _, s := range m.Structures {
				white += s.Sill * spectra[s.Shape].white
			}
			return white
		}))
	})
	return f, nil
}

// spectraOf returns the spectrum of each shape in some models, and the bands that they take in all.
func spectraOf(models []*model.Set, bands int) (spectra map[model.Shape]*spectrum, total float64, err error) {
	spectra = map[model.Shape]*spectrum{}
	for _, set := range models {
		for n, s := range set.Pairs[0][0].Structures {
			if spectra[s.Shape] == nil {
				if spectra[s.Shape], err = newSpectrum(s.Shape); err != nil {
					return nil, 0, err
				}
			}
			total += float64(bands) * float64(spectra[s.Shape].bands*max(1, len(sillFactors(set, n))))
		}
	}
	return spectra, total, nil
}

// Bytes returns the memory that a realisation of each model takes, with its residuals at some samples.
// It is 0 for what NewField and New refuse on any machine.
func Bytes(models []*model.Set, bands, samples int) float64 {
	_, total, err := spectraOf(models, bands)
	if err != nil || total > MaxBands || samples*len(models) > maxResiduals {
		return 0
	}
	return 40*total + 8*float64(samples*len(models))
}

// Len returns the number of realisations.
func (f *Field) Len() int { return len(f.realisations) }

// Width returns the number of values at a point: one for each realisation of each variable.
func (f *Field) Width() int { return f.variables * f.Len() }

// nugget returns the standard deviation of the noise of variable v in realisation r.
func (f *Field) nugget(v, r int) (deviation float64) {
	for _, loadings := range f.realisations[r].noises {
		deviation = math.Hypot(deviation, loadings[v])
	}
	return deviation
}

func (one *factor) addBands(s model.Structure, spectrum *spectrum, dim, count int, rng *rand.Rand) {
	axes := bandAxes(s, spectrum.dim, dim)
	one.waves = append(make([]simd.Wave, 0, len(one.waves)+count), one.waves...)
	// Steps of the plastic number's powers spread any run of bands, and so each octave, evenly over the directions.
	u, v := rng.Float64(), rng.Float64()
	for i := range count {
		_, u = math.Modf(u + 0.7548776662466927)
		_, v = math.Modf(v + 0.5698402909980532)
		frequency, variance := spectrum.draw((float64(i) + rng.Float64()) / float64(count))
		one.waves = append(one.waves, simd.Wave{
			Frequency: axes.Apply(direction(spectrum.dim, u, v).Scale(frequency)),
			Phase:     rng.Float64(), Amplitude: math.Sqrt(2 * s.Sill * variance / float64(count)),
		})
	}
	if !s.Bounded() { // only its increments are defined, so it is 0 at the origin
		var atOrigin [1]simd.Lanes
		simd.AddWaves(atOrigin[:], []simd.Points{{}}, one.waves[len(one.waves)-count:])
		one.offset -= atOrigin[0][0]
		gradient := geom.Vec{rng.NormFloat64(), rng.NormFloat64(), rng.NormFloat64()}
		one.gradient = one.gradient.Add(axes.Apply(gradient.Scale(spectrum.slope * math.Sqrt(s.Sill))))
	}
}

// direction maps the unit square evenly onto the lines through the origin of a space.
func direction(dim int, u, v float64) geom.Vec {
	switch dim {
	case 1:
		return geom.Vec{1}
	case 2:
		sin, cos := math.Sincos(math.Pi * u)
		return geom.Vec{cos, sin}
	}
	sin, cos := math.Sincos(2 * math.Pi * u)
	return geom.Vec{cos * math.Sqrt(1-v*v), sin * math.Sqrt(1-v*v), v}
}

// bandAxes returns the matrix that takes a frequency in the space of the bands to the mine's coordinates. A shape that
// is not valid in 3-D has its bands in the line or plane that the reduced lags span.
func bandAxes(s model.Structure, bandDim, dim int) geom.Mat {
	metric := s.Scale.Metric()
	columns := metric.Transpose()
	if bandDim == 3 {
		return columns
	}
	var basis geom.Mat
	size := max(columns[0].Norm(), columns[1].Norm(), columns[2].Norm())
	for k, found := 0, 0; k < dim && found < bandDim; k++ {
		rest := columns[k].Sub(basis[0].Scale(basis[0].Dot(columns[k])))
		if rest.Norm() > 1e-9*size {
			basis[found] = rest.Scale(1 / rest.Norm())
			found++
		}
	}
	return geom.Mat{basis.Apply(columns[0]), basis.Apply(columns[1]), basis.Apply(columns[2])}
}

// At sets values[i*Width()+v*Len()+r] to realisation r of variable v at point i, with or without the nugget.
func (f *Field) At(values []float64, points []geom.Vec, nugget bool) {
	groups := make([]simd.Points, simd.Groups(len(points)))
	for i, p := range points {
		for k, c := range p {
			groups[i/simd.Width][k][i%simd.Width] = c
		}
	}
	count, width, sums := f.Len(), f.Width(), make([]simd.Lanes, len(groups))
	clear(values[:len(points)*width])
	add := func(i, r int, loadings []float64, y float64) {
		for v, loading := range loadings {
			values[i*width+v*count+r] += loading * y
		}
	}
	for r := range f.realisations {
		for n := range f.realisations[r].factors {
			one := &f.realisations[r].factors[n]
			clear(sums)
			simd.AddWaves(sums, groups, one.waves)
			for i := range points {
				add(i, r, one.loadings, sums[i/simd.Width][i%simd.Width]+one.offset)
			}
			for i := 0; i < len(points) && one.gradient != (geom.Vec{}); i++ {
				add(i, r, one.loadings, one.gradient.Dot(points[i]))
			}
		}
	}
	for i := 0; i < len(points) && nugget; i++ {
		place := placeKey(points[i])
		for r := range f.realisations {
			key := place ^ f.realisations[r].key
			for _, loadings := range f.realisations[r].noises {
				key = mix(key)
				add(i, r, loadings, numeric.NormalQuantile((float64(key>>12)+0.5)/(1<<52)))
			}
		}
	}
}

// placeKey hashes a position to 1e-5, so that its rounding in a file does not change its noise.
// The odd offset keeps the steps away from round coordinates.
func placeKey(p geom.Vec) (key uint64) {
	for _, c := range p {
		key = mix(key + math.Float64bits(math.Floor(float64(c*1e5)+0.5137)))
	}
	return key
}

// mix scrambles 64 bits, by the finaliser of the SplitMix generator.
func mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
