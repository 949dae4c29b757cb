target_sources(veloscope_core PRIVATE
    kinetics/band.cpp
    kinetics/bins.cpp
    kinetics/cell_estimates.cpp
    kinetics/curve.cpp
    kinetics/fit.cpp
    kinetics/fit_gene.cpp
    kinetics/gene_fit.cpp
    kinetics/gene_model.cpp
    kinetics/inference.cpp
    kinetics/likelihood.cpp
    kinetics/nodes.cpp
    kinetics/posterior.cpp
    kinetics/stages.cpp
)
