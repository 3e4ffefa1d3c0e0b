// Package model holds variogram models: the families, nested anisotropic structures, and the model file.
//
// A family is one file: a type that implements Shape, with its formula and source, and a call that registers it.
// "Matheron 1965" is Les variables régionalisées et leur estimation. Every family keeps its relative precision however
// short the lag: the Matérn agrees with 120-digit values to 1e-14, and BesselJ, Laguerre and Hypergeometric to 1e-13.
// A smoothness ν always means that the first term at the origin that is not an even power is r^2ν.
package model
