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

// DefaultBands is enough bands a structure for a picture to show no streaks.
const DefaultBands = 1000

// MaxBands bounds the bands of all the structures and realisations together. Each takes 40 bytes.
const MaxBands = 50_000_000

const fewerAtATime = "run fewer at a time, with other seeds"

// Field holds independent realisations of a model, with mean 0. It is safe for concurrent use.
type Field struct {
	realisations []realisation
	nugget       float64 // its standard deviation
}

type realisation struct {
	waves    []simd.Wave // in the mine's coordinates
	gradient geom.Vec
	offset   float64
	key      uint64 // of the nugget's noise
}

// NewField draws the bands of count realisations in a space of dim dimensions.
func NewField(m *model.Model, dim, bands, count int, seed uint64, threads int) (*Field, error) {
	if err := m.CheckDim(dim); err != nil {
		return nil, err
	}
	if bands < 1 || count < 1 {
		return nil, diag.Invalidf("the numbers of bands and of realisations must be at least 1")
	}
	spectra, white, total := make([]*spectrum, len(m.Structures)), m.Nugget, 0
	for n, s := range m.Structures {
		var err error
		if spectra[n], err = newSpectrum(s.Shape); err != nil {
			return nil, err
		}
		white, total = white+s.Sill*spectra[n].white, total+bands*spectra[n].bands
	}
	if float64(total)*float64(count) > MaxBands {
		return nil, fmt.Errorf("%d realisations of %d bands are over the limit of %d in all; %s",
			count, total, MaxBands, fewerAtATime)
	}
	f := &Field{realisations: make([]realisation, count), nugget: math.Sqrt(white)}
	parallel.For(threads, count, func(_, r int) {
		one := &f.realisations[r]
		one.key, one.waves = mix(mix(seed)+uint64(r)), make([]simd.Wave, 0, total)
		for n, s := range m.Structures {
			one.addBands(s, spectra[n], dim, bands*spectra[n].bands, rand.New(rand.NewPCG(one.key, mix(uint64(n)))))
		}
	})
	return f, nil
}

// Bytes returns the memory that count realisations take, with their residuals at some samples.
// It is 0 for what NewField and New refuse on any machine.
func Bytes(m *model.Model, bands, count, samples int) float64 {
	total := 0.0
	for _, s := range m.Structures {
		spectrum, err := newSpectrum(s.Shape)
		if err != nil {
			return 0
		}
		total += float64(bands) * float64(spectrum.bands) * float64(count)
	}
	if total > MaxBands || samples*count > maxResiduals {
		return 0
	}
	return 40*total + 8*float64(samples*count)
}

// Len returns the number of realisations.
func (f *Field) Len() int { return len(f.realisations) }

func (one *realisation) addBands(s model.Structure, spectrum *spectrum, dim, count int, rng *rand.Rand) {
	axes := bandAxes(s, spectrum.dim, dim)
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
		var atOrigin simd.Lanes
		simd.AddWaves(&atOrigin, &simd.Points{}, one.waves[len(one.waves)-count:])
		one.offset -= atOrigin[0]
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

// At sets values[i*Len()+r] to realisation r at point i, with or without the nugget.
func (f *Field) At(values []float64, points []geom.Vec, nugget bool) {
	groups := make([]simd.Points, simd.Groups(len(points)))
	for i, p := range points {
		for k, c := range p {
			groups[i/simd.Width][k][i%simd.Width] = c
		}
	}
	for r := range f.realisations {
		one := &f.realisations[r]
		for g := range groups {
			var sums simd.Lanes
			simd.AddWaves(&sums, &groups[g], one.waves)
			for i := g * simd.Width; i < min((g+1)*simd.Width, len(points)); i++ {
				values[i*f.Len()+r] = sums[i%simd.Width] + one.offset
			}
		}
		for i := 0; i < len(points) && one.gradient != (geom.Vec{}); i++ {
			values[i*f.Len()+r] += one.gradient.Dot(points[i])
		}
	}
	for i := 0; i < len(points) && nugget && f.nugget > 0; i++ {
		place := placeKey(points[i])
		for r := range f.realisations {
			share := (float64(mix(place^f.realisations[r].key)>>12) + 0.5) / (1 << 52)
			values[i*f.Len()+r] += f.nugget * numeric.NormalQuantile(share)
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
