package mfgkit

import (
	"context"
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"

	"example.org/surrogate-mfg/mfgkit/gp"
)

// Every method of every builder and result gets empty, negative, huge and undefined
// arguments. A builder that results is then closed. Nothing may panic or pass NaN as a solution.
func TestNoArgumentCausesAPanic(t *testing.T) {
	skipUnlessSlow(t)
	t.Chdir(t.TempDir())
	t.Setenv("MFGKIT_CACHE", t.TempDir())
	game := TimeDependent(Torus(4, 3).Walls(true, false), 1, 2).Viscosity(0.1).Cost(wave)
	solution := Must(game.Solve())
	data := solution.Density().Sample(9, 0.01, 1)
	problem := Infer(game).DensityData(data).UnknownCost(gp.Auto())
	fit := Must(problem.Fit())
	unfinished, _ := problem.Optimiser(Adam(1, 0.1)).Fit()
	crowds := Populations(twoDoors(), twoDoors()).Evolve(1, 2)
	receivers := []any{
		twoDoors(), crowds, Must(crowds.Solve()), Must(Must(crowds.Solve()).Simulate(3, 1)), Interaction{},
		Grid{}, Torus(4), Game{}, game, Stationary(Torus(3)), Field{}, solution.Density(), solution.Cost(), Coupling{}, Power(2, 1), Observations{}, data, Table{}, ReadTable("absent"),
		Problem{}, problem, CouplingModel{}, AnyConvex(), Optimiser{}, Adam(1, 1), Scenario{}, fit.WhatIf(toll).Samples(2), solution, fit, unfinished, Must(solution.Simulate(3, 1)),
	}
	for _, receiver := range receivers {
		value := reflect.ValueOf(receiver)
		for m := range value.NumMethod() {
			for _, number := range []float64{0, -1, 1e300, 1e-300, math.NaN(), math.Inf(1)} {
				call(t, fmt.Sprintf("%T.%s with %v", receiver, value.Type().Method(m).Name, number), value.Method(m), number)
			}
		}
	}
}

func call(t *testing.T, name string, method reflect.Value, number float64) {
	defer func() {
		if cause := recover(); cause != nil {
			t.Errorf("%s: %v", name, cause)
		}
	}()
	var arguments []reflect.Value
	for i := range method.Type().NumIn() {
		arguments = append(arguments, filled(method.Type().In(i), number))
	}
	invoke := method.Call
	if method.Type().IsVariadic() {
		invoke = method.CallSlice
	}
	for _, result := range invoke(arguments) {
		switch built := result.Interface().(type) {
		case Grid:
			_, _ = Stationary(built).Viscosity(1).Solve()
		case Game:
			if solution, err := built.Solve(); err == nil && slices.ContainsFunc(solution.state.M, math.IsNaN) {
				t.Errorf("%s: the solution is NaN", name)
			}
		case Problem:
			_, _ = built.Fit()
		case Scenario:
			_, _ = built.Solve()
		}
	}
}

// filled returns a value in which every number is the given one. With 0 it is the zero value.
func filled(kind reflect.Type, number float64) reflect.Value {
	value := reflect.New(kind).Elem()
	switch {
	case kind == reflect.TypeFor[context.Context]():
		value.Set(reflect.ValueOf(context.Background()))
	case number == 0:
	case value.CanFloat():
		value.SetFloat(number)
	case value.CanInt():
		value.SetInt(map[bool]int64{true: math.MaxInt64, false: -1}[number > 1])
	case kind.Kind() == reflect.Slice:
		value = reflect.Append(value, filled(kind.Elem(), number))
	case kind.Kind() == reflect.Func:
		value = reflect.MakeFunc(kind, func([]reflect.Value) (results []reflect.Value) {
			for i := range kind.NumOut() {
				results = append(results, filled(kind.Out(i), number))
			}
			return results
		})
	case kind.Kind() == reflect.Struct:
		for i := range kind.NumField() {
			if value.Field(i).CanSet() {
				value.Field(i).Set(filled(kind.Field(i).Type, number))
			}
		}
	}
	return value
}
