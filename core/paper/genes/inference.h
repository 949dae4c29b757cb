#pragma once

#include "core/paper/genes/likelihood.h"

#include <optional>

namespace veloscope {

/// Climbs from `parameters` until a step promises less than `tolerance`, and leaves `likelihood`
/// evaluated at the result.
///
/// This is EM with a quasi-Newton M-step. The E-step gives the exact gradient; plain EM divides it by the
/// complete-data information, which overstates the curvature a thousandfold where the cells' times are
/// well known. We start from the outer products of the scores instead, and refine those by BFGS.
Parameters maximise(Likelihood& likelihood, Parameters parameters, double tolerance);

using CurveCovariance = decltype(GeneFit::covariance);

/// The covariance of GeneModel::curveLogs at the maximum; none where that is not a strict maximum.
/// `likelihood` comes evaluated there, and does not stay so.
///
/// Supplemented EM has V = (I − J)⁻¹ I_oc⁻¹, with J the Jacobian of the EM map M(θ) = θ + I_oc⁻¹ g(θ)
/// and g the E-step's score. So I_oc (I − J) = −∂g/∂θ =: H, and differencing g gives V = H⁻¹ without
/// the cancellation in I − J. The cells must be independent.
std::optional<CurveCovariance> curveCovariance(Likelihood& likelihood, const Parameters& maximum);

} // namespace veloscope
