# frozen_string_literal: true

# Prints the groups of a match, through Fiddle: groups.rb PATTERN TEXT

require 'fiddle/import'

# The part of rposix.h that this program uses.
module Rposix
  extend Fiddle::Importer
  dlload 'librposix.so.0'

  extern 'void *rposix_compile(const char *, size_t, void *, void *)'
  extern 'size_t rposix_group_count(void *)'
  extern 'int rposix_search(void *, const char *, size_t, size_t, uint32_t, void *, size_t)'
  extern 'const char *rposix_message(int)'
  extern 'void rposix_free(void *)'

  Error = struct ['int code', 'int64_t offset', 'char *message']
  OK = 0
end

abort 'usage: groups.rb PATTERN TEXT' unless ARGV.size == 2
pattern, text = ARGV

error = Rposix::Error.malloc(Fiddle::RUBY_FREE)
regex = Rposix.rposix_compile(pattern, pattern.bytesize, nil, error)
abort "#{error.message} at byte #{error.offset}" if regex.null?

count = Rposix.rposix_group_count(regex) + 1
spans = ([0, 0] * count).pack('q*')
code = Rposix.rposix_search(regex, text, text.bytesize, 0, 0, spans, count)
Rposix.rposix_free(regex)
abort Rposix.rposix_message(code).to_s unless code == Rposix::OK

spans.unpack('q*').each_slice(2).with_index do |(start, stop), number|
  puts "#{number}: #{text.byteslice(start...stop)}" unless start == -1
end
