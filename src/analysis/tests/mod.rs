mod endless;
mod programs;
mod rules;
