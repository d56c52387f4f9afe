;; Tests 16 bytes at once against a set, which JavaScript cannot do. See marks.ts.
(module
  (memory (export "memory") 1)

  ;; Writes a bit to $bits for each byte from $at to $end, a multiple of 16 further: 1 for a member or a non-ASCII byte.
  ;; The set is 16 bytes, in which byte L has bit H set if 0xHL is a member.
  (func (export "mark") (param $set i32) (param $at i32) (param $end i32) (param $bits i32)
    (local $members v128)
    (local $bytes v128)
    (local $wanted v128)
    (local.set $members (v128.load (local.get $set)))
    (loop $next
      (local.set $bytes (v128.load (local.get $at)))
      (local.set $wanted
        (i8x16.swizzle
          (v128.const i8x16 1 2 4 8 16 32 64 128 0 0 0 0 0 0 0 0)
          (v128.and (i16x8.shr_u (local.get $bytes) (i32.const 4)) (i8x16.splat (i32.const 15)))))
      (i32.store16
        (local.get $bits)
        (i8x16.bitmask
          (i8x16.eq
            (local.get $wanted)
            (v128.and
              (local.get $wanted)
              (i8x16.swizzle (local.get $members) (v128.and (local.get $bytes) (i8x16.splat (i32.const 15))))))))
      (local.set $bits (i32.add (local.get $bits) (i32.const 2)))
      (local.set $at (i32.add (local.get $at) (i32.const 16)))
      (br_if $next (i32.lt_u (local.get $at) (local.get $end))))))
