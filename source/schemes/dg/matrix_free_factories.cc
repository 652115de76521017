// MatrixFree's set-up interpolates its mapping with these two classes, which a deal.II without
// SIMD has not compiled for our number type. Their kernels for any degree are fast enough there.

#include <wform/base/simd.h>

#ifdef WFORM_WIDER_THAN_DEAL_II

#define FE_EVAL_FACTORY_DEGREE_MAX 0

// clang-format off
#include <deal.II/matrix_free/evaluation_template_factory.templates.h>
// In some versions the two headers share their include guard.
#undef dealii_matrix_free_evaluation_template_factory_templates_h
#include <deal.II/matrix_free/evaluation_template_face_factory.templates.h>
// clang-format on

namespace dealii::internal
{
template struct FEEvaluationFactory<1, wform::Simd>;
template struct FEEvaluationFactory<2, wform::Simd>;
template struct FEEvaluationFactory<3, wform::Simd>;
template struct FEFaceEvaluationFactory<1, wform::Simd>;
template struct FEFaceEvaluationFactory<2, wform::Simd>;
template struct FEFaceEvaluationFactory<3, wform::Simd>;
} // namespace dealii::internal

#endif
