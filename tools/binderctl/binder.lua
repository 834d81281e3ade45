-- SPDX-License-Identifier: MIT
--
-- Wireshark's dissector for what "binderctl trace --write" saves. binderctl(1) has the layout.

local binder = Proto("binder", "Android Binder")

local VERSION, HEAD_SIZE, RECORD_SIZE = 1, 16, 112
local MAX_NAMES_SIZE = 7936
local SENT, TAKEN, FAILED = 0, 1, 2
local CALL, ONEWAY, REPLY = 0, 1, 2
local FROM_CAPTURE_FILE = 0

local EVENTS = { [SENT] = "sent", [TAKEN] = "taken", [FAILED] = "failed" }
local KINDS = { [CALL] = "call", [ONEWAY] = "oneway", [REPLY] = "reply" }
local OBJECTS = {
	[0x73622a85] = "binder", [0x77622a85] = "weak binder",
	[0x73682a85] = "handle", [0x77682a85] = "weak handle",
	[0x66642a85] = "fd", [0x66646185] = "fd array", [0x70742a85] = "buffer",
}

-- In the order of the packet.
local NAMES = {
	{ "device", "Device" },
	{ "device_title", "Device's title" },
	{ "container", "Container" },
	{ "service", "Service" },
	{ "interface", "Interface" },
	{ "from_comm", "Sender's comm" },
	{ "from_name", "Sender" },
	{ "from_container", "Sender's container" },
	{ "from_inner_pid", "Sender's inner pid" },
	{ "to_comm", "Receiver's comm" },
	{ "to_name", "Receiver" },
	{ "to_container", "Receiver's container" },
	{ "to_inner_pid", "Receiver's inner pid" },
	{ "method", "Method" },
	{ "values", "Values" },
}

-- Of struct binder_capture_record. "zero" is whether 0 is a value, and not the lack of one.
-- The tracepoints do not know those that are "captured".
local NUMBERS = {
	{ "event", "Event", at = 6, size = 1, zero = true, words = EVENTS },
	{ "kind", "Kind", at = 7, size = 1, zero = true, words = KINDS },
	{ "id", "Transaction", at = 24 },
	{ "call_id", "Call's transaction", at = 28 },
	{ "node", "Node", at = 36 },
	{ "from_pid", "Sender's pid", at = 40 },
	{ "from_tid", "Sender's thread", at = 44 },
	{ "to_pid", "Receiver's pid", at = 48 },
	{ "to_tid", "Receiver's thread", at = 52 },
	{ "from_euid", "Sender's uid", at = 56, zero = true, captured = true },
	{ "handle", "Handle", at = 60 },
	{ "code", "Code", at = 64, zero = true },
	{ "flags", "Flags", at = 68, zero = true, base = base.HEX },
	{ "size", "Size", at = 72, zero = true, captured = true },
	{ "withheld", "Payload withheld", at = 92 },
}

local fields = {
	lost = ProtoField.uint64("binder.lost", "Records lost so far"),
	reason = ProtoField.string("binder.reason", "Reason"),
	cut_short = ProtoField.bool("binder.cut_short", "Payload cut short"),
	data = ProtoField.bytes("binder.data", "Data"),
	object = ProtoField.uint32("binder.object", "Object", base.HEX, OBJECTS),
	call_in = ProtoField.framenum("binder.call_in", "Call in", base.NONE, frametype.REQUEST),
	end_in = ProtoField.framenum("binder.end_in", "Ends in", base.NONE, frametype.RESPONSE),
	latency = ProtoField.uint64("binder.latency_us", "Microseconds since the call"),
}
for _, name in ipairs(NAMES) do
	fields[name[1]] = ProtoField.string("binder." .. name[1], name[2])
end
for _, number in ipairs(NUMBERS) do
	fields[number[1]] = ProtoField.uint32("binder." .. number[1], number[2],
					      number.base or base.DEC, number.words)
end
binder.fields = fields

local unreadable = ProtoExpert.new("binder.unreadable", "Damaged, or of a later version",
				   expert.group.MALFORMED, expert.severity.ERROR)
binder.experts = { unreadable }

-- The calls that have not ended, by id; and each packet's call, by frame.
local open_calls, call_of_frame

function binder.init()
	open_calls, call_of_frame = {}, {}
end

-- Names are chosen by others, and tshark prints its columns to a terminal.
local function printable(raw)
	return (raw:gsub("[^ -~]", function(byte) return ("\\x%02x"):format(byte:byte()) end))
end

-- The last byte must be a NUL, or else the search takes quadratic time.
local function read_names(bytes)
	local names, place = {}, 0

	for name in bytes:gmatch("(%Z*)%z") do
		place = place + 1
		if NAMES[place] and name ~= "" then
			names[NAMES[place][1]] = printable(name)
		end
	end
	return names
end

-- The name that follows the header of Android 11 or later, or of an earlier one.
local function read_token(data)
	for _, at in ipairs({ 12, 8, 4 }) do
		local length = data:len() >= at + 4 and data:range(at, 4):le_uint() or 0

		if length > 0 and at + 4 + 2 * length <= data:len() then
			local name = data:range(at + 4, 2 * length):le_ustring()

			if #name == length and name:match("^[%w_]+%.[%w_.$]+$") then
				return name
			end
		end
	end
end

-- Returns nothing if the packet cannot be read.
local function read_packet(tvb)
	if tvb:len() < HEAD_SIZE or tvb(0, 2):le_uint() ~= VERSION then
		return
	end
	local names_size = tvb(4, 4):le_uint()
	local record_at = HEAD_SIZE + names_size
	if names_size > MAX_NAMES_SIZE or record_at + RECORD_SIZE > tvb:len() or
	   (names_size > 0 and tvb(record_at - 1, 1):uint() ~= 0) then
		return
	end
	local record = tvb(record_at, RECORD_SIZE)
	local header_size = record:range(4, 2):le_uint()
	local length, captured = record:range(80, 4):le_uint(), record:range(84, 4):le_uint()
	local bytes_at = record_at + header_size
	if header_size < RECORD_SIZE or bytes_at > tvb:len() or captured > length then
		return
	end
	local packet = read_names(tvb:raw(HEAD_SIZE, names_size))

	for _, number in ipairs(NUMBERS) do
		packet[number[1]] = record:range(number.at, number.size or 4):le_uint()
	end
	packet.record = record
	packet.is_captured = tvb(2, 2):le_uint() == FROM_CAPTURE_FILE
	packet.time_us = record:range(8, 8):le_uint64() / 1000
	packet.length, packet.captured = length, math.min(captured, tvb:len() - bytes_at)
	packet.bytes = packet.captured > 0 and tvb(bytes_at, packet.captured) or nil
	if packet.kind == REPLY and packet.call_id == 0 then
		packet.code = nil
	end
	if packet.bytes and packet.event == FAILED then
		packet.reason = printable(tvb:raw(bytes_at, packet.captured))
	elseif packet.bytes and packet.kind ~= REPLY then
		packet.interface = read_token(packet.bytes) or packet.interface
	end
	return EVENTS[packet.event] and KINDS[packet.kind] and packet or nil
end

local function pair_with_call(packet, frame)
	if packet.event == SENT and packet.kind ~= REPLY then
		local call = { frame = frame, time_us = packet.time_us, interface = packet.interface }

		open_calls[packet.id], call_of_frame[frame] = call, call
		return
	end
	local id = packet.kind == REPLY and packet.call_id or packet.id
	local call = open_calls[id]

	if call then
		call.end_frame = frame
		open_calls[id], call_of_frame[frame] = nil, call
	end
end

local function add_pairing(tree, packet, call, frame)
	if frame ~= call.frame then
		tree:add(fields.call_in, call.frame):set_generated()
		tree:add(fields.latency, packet.time_us - call.time_us):set_generated()
	elseif call.end_frame then
		tree:add(fields.end_in, call.end_frame):set_generated()
	end
end

local function add_record(tree, packet)
	for _, name in ipairs(NAMES) do
		if packet[name[1]] then
			tree:add(fields[name[1]], packet[name[1]])
		end
	end
	for _, number in ipairs(NUMBERS) do
		local value = packet[number[1]]

		if value and (value ~= 0 or number.zero) and
		   (packet.is_captured or not number.captured) then
			tree:add_le(fields[number[1]], packet.record:range(number.at, number.size or 4))
		end
	end
	tree:add_le(fields.lost, packet.record:range(16, 8))
end

local function add_payload(tree, packet)
	local offsets_at = math.ceil(packet.size / 8) * 8
	local offsets_end = offsets_at + packet.record:range(76, 4):le_uint()

	if packet.captured < packet.length then
		tree:add(fields.cut_short, true)
	end
	if packet.captured > 0 and packet.size > 0 then
		tree:add(fields.data, packet.bytes:range(0, math.min(packet.size, packet.captured)))
	end
	for at = offsets_at, math.min(offsets_end, packet.captured) - 8, 8 do
		local offset = packet.bytes:range(at, 4):le_uint()

		if offset + 4 <= packet.size then
			tree:add_le(fields.object, packet.bytes:range(offset, 4))
		end
	end
end

-- The framework's own codes are letters, such as _PNG.
local function method_text(packet)
	local letters = Struct.pack(">I4", packet.code):match("^_%u%u%u$")
	local interface = (packet.interface or ""):gsub("^.*[.:]", "")
	local method = packet.method or "#" .. packet.code

	return letters or (interface ~= "" and interface .. "." .. method or method)
end

local function info_text(packet)
	local words = { packet.event == SENT and KINDS[packet.kind] or EVENTS[packet.event] }

	words[#words + 1] = packet.service
	if packet.code and not (packet.values and packet.kind ~= REPLY) then
		words[#words + 1] = method_text(packet)
	end
	words[#words + 1] = packet.values or packet.reason
	return table.concat(words, " ")
end

function binder.dissector(tvb, pinfo, root)
	local tree = root:add(binder, tvb())
	local packet = read_packet(tvb)

	pinfo.cols.protocol = "Binder"
	if not packet then
		tree:add_proto_expert_info(unreadable)
		return
	end
	if not pinfo.visited then
		pair_with_call(packet, pinfo.number)
	end
	local call = call_of_frame[pinfo.number]
	packet.interface = call and call.interface or packet.interface

	add_record(tree, packet)
	if call then
		add_pairing(tree, packet, call, pinfo.number)
	end
	if packet.reason then
		tree:add(fields.reason, packet.bytes, packet.reason)
	elseif packet.event == SENT then
		add_payload(tree, packet)
	end
	pinfo.cols.src = packet.from_name or tostring(packet.from_pid)
	pinfo.cols.dst = packet.to_name or tostring(packet.to_pid)
	pinfo.cols.info = info_text(packet)
end
