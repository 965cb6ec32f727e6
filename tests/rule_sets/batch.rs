resugar::sugar! { pub struct Batch extends resugar::Scheme; }
