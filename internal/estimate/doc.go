// Package estimate runs kriging and conditional simulation over domains, variables and targets.
//
// Each job has two steps. [NewKriging], [NewSimulation] and [NewValidator] check the input, prepare the systems and
// return the warnings. A method then does the long work, such as [Rows.Write] or [Rows.BlockModel].
// A prepared job may run several times, but not two at once. Targets go to the threads in tiles and come back in
// order, so memory does not grow with their number, and results depend neither on threads nor on shards.
//
// Domains are hard boundaries, unless a [Soft] one says otherwise. Their labels are text, in any letter case. A label
// from another source that matches none as text matches the only one of equal number.
// Coincident samples of a variable in a domain are averaged. A model of several variables means cokriging; a model of
// one kriges each variable alone. Variables that have the same samples and search in a domain share the search, and
// with the same model the weights, which changes no result. One sample that only one of them has is enough to stop it.
//
// Indicator kriging estimates the probability that a point of a block reaches each cut-off. Cut-offs that share a
// model share its weights. After the order relations are corrected, each class takes the plain mean of its samples.
//
// Simulation takes the normal scores of the grades, after averaging coincident ones, conditions a field by simple
// kriging, and transforms back, linearly in probability between the samples and in the tails. A model with no sill
// has no mean, and is conditioned by ordinary kriging. Several variables are conditioned by simple cokriging. A drift
// is one for the whole domain, drawn for each realisation, and the kriging is that of what it leaves.
package estimate

import "geostat/internal/diag"

// The kinds of warning and error.
const (
	BadMeans           diag.Code = "bad-means"
	BadCutoffs         diag.Code = "bad-cutoffs"
	BadProportions     diag.Code = "bad-proportions" // the means of indicator kriging
	BadTails           diag.Code = "bad-tails"
	NoModel            diag.Code = "no-model"     // the Value is the domain or cut-off
	NoDomains          diag.Code = "no-domains"   // the models or the options are by domain, and the samples have none
	UnusedModel        diag.Code = "unused-model" // it is for no domain and no cut-off
	NoModelVariable    diag.Code = "no-model-variable"
	ModelMismatch      diag.Code = "model-mismatch" // the model seems to be of another variable
	RobustSill         diag.Code = "robust-sill"
	ShortRange         diag.Code = "short-range"
	LoneHole           diag.Code = "lone-hole"
	MostlyEmpty        diag.Code = "mostly-empty"
	Crowded            diag.Code = "crowded-search"
	NoSill             diag.Code = "no-sill"
	NoFit              diag.Code = "no-fit"       // too few samples to fit a model
	Uncorrelated       diag.Code = "uncorrelated" // two variables share too few samples
	TiedVariogram      diag.Code = "tied-variogram"
	NoHoles            diag.Code = "no-holes"
	NoTargetDrift      diag.Code = "no-target-drift"
	ErrorsChosen       diag.Code = "errors-chosen" // the Value is the error variance
	ErrorsNotChosen    diag.Code = "errors-not-chosen"
	SamplesLeftOut     diag.Code = "samples-left-out"
	Misplaced          diag.Code = "misplaced"  // samples, targets and boundaries may be in different coordinates
	CutTwice           diag.Code = "cut-twice"  // the targets' fractions seem to come from the same boundaries
	Straddling         diag.Code = "straddling" // some targets reach beyond their parent blocks
	OutsideTargets     diag.Code = "outside-targets"
	NoneInReach        diag.Code = "none-in-reach"
	TooManyInReach     diag.Code = "too-many-in-reach"
	IllConditioned     diag.Code = "ill-conditioned"
	LeftEmpty          diag.Code = "left-empty" // some targets have no value, for a reason with no code of its own
	Extrapolated       diag.Code = "extrapolated"
	FarOut             diag.Code = "far-out" // some estimates are far from all their samples
	NoLimits           diag.Code = "no-limits"
	RoughLimits        diag.Code = "rough-limits"
	BadTotal           diag.Code = "bad-total"
	SystemTooLarge     diag.Code = "system-too-large" // for the memory, like the next two
	TotalTooLarge      diag.Code = "total-too-large"
	SimulationTooLarge diag.Code = "simulation-too-large"
	TooManyValues      diag.Code = "too-many-values"
)
