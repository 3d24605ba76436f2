# Gives main.c the global, the table and the tag of library.wat.
	.globaltype counter, i32
	.tabletype handlers, funcref
	.tagtype failure i32

	.globl get_counter
get_counter:
	.functype get_counter () -> (i32)
	global.get counter
	end_function

	.globl set_counter
set_counter:
	.functype set_counter (i32) -> ()
	local.get 0
	global.set counter
	end_function

	.globl count_handlers
count_handlers:
	.functype count_handlers () -> (i32)
	table.size handlers
	end_function

	.globl fail
fail:
	.functype fail (i32) -> (i32)
	local.get 0
	throw failure
	end_function
