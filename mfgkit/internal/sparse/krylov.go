package sparse

import (
	"context"
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
)

// An Operator returns A x in a new slice.
type Operator func(x []float64) ([]float64, error)

// Krylov is the space of b, A b, A² b and so on, with the orthonormal basis of Arnoldi's
// method. It is that of A + shift too, so one basis serves every shift.
type Krylov struct {
	apply      Operator
	norm       float64 // of b
	basis      [][]float64
	hessenberg [][]float64 // by column: A times a vector of the basis, in that basis
}

// NewKrylov starts the space of an operator from b.
func NewKrylov(apply Operator, b []float64) *Krylov {
	k := &Krylov{apply: apply, norm: math.Sqrt(dense.Dot(b, b))}
	k.basis = [][]float64{floats.ScaleTo(make([]float64, len(b)), 1/max(k.norm, 1e-300), b)}
	return k
}

func (k *Krylov) grow() error {
	next, err := k.apply(k.basis[len(k.basis)-1])
	if err != nil {
		return err
	}
	column := make([]float64, len(k.basis)+1)
	for i, vector := range k.basis {
		column[i] = dense.Dot(vector, next)
		dense.Axpy(next, -column[i], vector)
	}
	length := math.Sqrt(dense.Dot(next, next))
	if math.IsNaN(length) {
		return errors.New("the linear system is not finite")
	}
	floats.Scale(1/max(length, 1e-300), next)
	column[len(k.basis)] = length
	k.basis, k.hessenberg = append(k.basis, next), append(k.hessenberg, column)
	return nil
}

// Solve returns the x in the space for which (A + shift) x is nearest to b, as GMRES does, and
// the share of b that remains. The space grows until that is below accuracy, or it has so many
// dimensions.
func (k *Krylov) Solve(ctx context.Context, shift, accuracy float64, most int) (x []float64, remains float64, err error) {
	var triangle [][]float64 // by column, after Givens's rotations
	var cosines, sines []float64
	target := []float64{k.norm}
	for j := 0; j < most && math.Abs(target[j]) > accuracy*k.norm; j++ {
		if err = ctx.Err(); err == nil && j == len(k.hessenberg) {
			err = k.grow()
		}
		if err != nil {
			return nil, 1, err
		}
		column := slices.Clone(k.hessenberg[j])
		column[j] += shift
		for i, cosine := range cosines {
			column[i], column[i+1] = cosine*column[i]+sines[i]*column[i+1], cosine*column[i+1]-sines[i]*column[i]
		}
		radius := math.Hypot(column[j], column[j+1])
		if radius == 0 {
			break
		}
		cosines, sines = append(cosines, column[j]/radius), append(sines, column[j+1]/radius)
		column[j], triangle = radius, append(triangle, column)
		target = append(target[:j], cosines[j]*target[j], -sines[j]*target[j])
	}
	x = make([]float64, len(k.basis[0]))
	for j, column := range slices.Backward(triangle) {
		weight := target[j] / column[j]
		dense.Axpy(target, -weight, column[:j])
		dense.Axpy(x, weight, k.basis[j])
	}
	return x, math.Abs(target[len(triangle)]) / max(k.norm, 1e-300), nil
}

// Negative returns the most negative real eigenvalue of A that the space has found, with its
// unit eigenvector. If there is none, they are zero and nil.
func (k *Krylov) Negative() (value float64, vector []float64) {
	size := len(k.hessenberg)
	if size == 0 {
		return 0, nil
	}
	projected := mat.NewDense(size, size, nil)
	for j, column := range k.hessenberg {
		for i, entry := range column[:min(j+2, size)] {
			projected.Set(i, j, entry)
		}
	}
	var eigen mat.Eigen
	var vectors mat.CDense
	if !eigen.Factorize(projected, mat.EigenRight) {
		return 0, nil
	}
	eigen.VectorsTo(&vectors)
	for j, ritz := range eigen.Values(nil) {
		doubt := k.hessenberg[size-1][size] * cmplx.Abs(vectors.At(size-1, j))
		if imag(ritz) != 0 || real(ritz) >= value || doubt > -real(ritz) {
			continue
		}
		value, vector = real(ritz), make([]float64, len(k.basis[0]))
		for i := range size {
			dense.Axpy(vector, real(vectors.At(i, j)), k.basis[i])
		}
	}
	return value, vector
}

// GMRES solves A x = b until the residual has fallen by the factor accuracy. It restarts after
// so many steps, which bounds its memory.
func GMRES(ctx context.Context, apply Operator, b []float64, accuracy float64, restart int) ([]float64, error) {
	const mostRestarts = 30
	x, residual := make([]float64, len(b)), b
	for range mostRestarts {
		step, remains, err := NewKrylov(apply, residual).Solve(ctx, 0, accuracy, restart)
		if err != nil {
			return x, err
		}
		if floats.Add(x, step); remains <= accuracy {
			return x, nil
		}
		image, err := apply(step)
		if err != nil {
			return x, err
		}
		residual, accuracy = floats.SubTo(image, residual, image), accuracy/remains
	}
	return x, errors.New("GMRES did not converge")
}
