// Simulates a library that prints while it loads, and that is imported before nu-evergreen.
if (process.env.DEMO_GREETING) console.log(process.env.DEMO_GREETING);

export {};
