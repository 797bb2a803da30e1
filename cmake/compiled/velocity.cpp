// The Biot-Savart sums, and the fields that follow from them.

#include "vortlet/simulation/detail/flow_fields.hpp"
#include "vortlet/velocity/detail/vorticity.hpp"
#include "vortlet/velocity/direct_sum.hpp"
#include "vortlet/velocity/fmm.hpp"

namespace vortlet::detail {

template struct Factory<BiotSavart<double, Solo>,
                        BiotSavartBy<double, Solo, MultipoleSum<Singular>>>;
template struct Factory<BiotSavart<double, Solo>,
                        BiotSavartBy<double, Solo, MultipoleSum<Gaussian<2>>>>;
template struct Factory<BiotSavart<double, Solo>,
                        BiotSavartBy<double, Solo, MultipoleSum<Gaussian<4>>>>;
template struct Factory<BiotSavart<double, Solo>,
                        BiotSavartBy<double, Solo, MultipoleSum<Gaussian<6>>>>;
template struct Factory<BiotSavart<double, Solo>,
                        BiotSavartBy<double, Solo, MultipoleSum<Varying<Gaussian<2>>>>>;
template struct Factory<BiotSavart<double, Solo>,
                        BiotSavartBy<double, Solo, MultipoleSum<Varying<Gaussian<6>>>>>;
template struct Factory<BiotSavart<double, Solo>,
                        BiotSavartBy<double, Solo, PairwiseSum<Singular>>>;
template struct Factory<BiotSavart<double, Solo>,
                        BiotSavartBy<double, Solo, PairwiseSum<Gaussian<2>>>>;
template struct Factory<BiotSavart<double, Solo>,
                        BiotSavartBy<double, Solo, PairwiseSum<Gaussian<4>>>>;
template struct Factory<BiotSavart<double, Solo>,
                        BiotSavartBy<double, Solo, PairwiseSum<Gaussian<6>>>>;
template struct BlobSum<Gaussian<2>, double, Solo>;
template struct BlobSum<Gaussian<4>, double, Solo>;
template struct BlobSum<Gaussian<6>, double, Solo>;
template class FlowFields<double, Gaussian<2>, Plane, Solo>;
template class FlowFields<double, Gaussian<6>, Plane, Solo>;
template class FlowFields<double, Gaussian<2>, Periodic, Solo>;
template class FlowFields<double, Gaussian<6>, Periodic, Solo>;

}  // namespace vortlet::detail
