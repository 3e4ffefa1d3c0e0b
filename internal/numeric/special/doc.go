// Package special holds the special functions that gonum lacks.
package special
