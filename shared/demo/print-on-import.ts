// Stands for a library that prints as it loads, and is imported before the kit.
if (process.env.DEMO_GREETING) console.log(process.env.DEMO_GREETING);

export {};
